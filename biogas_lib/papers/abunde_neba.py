"""Abunde Neba et al. (2019): inhibition in the modified Hill model, and attainable regions."""

import math
from collections.abc import Callable
from typing import Any

from biogas_lib._checks import Array, check, check_choice
from biogas_lib.kinetics import HillModel, HillState
from biogas_lib.kinetics.hill import CONSTANTS
from biogas_lib.papers.paper import DIAGRAM, Erratum, Paper
from biogas_lib.papers.printed import PrintedTable, propagate
from biogas_lib.papers.scoring import Card
from biogas_lib.reactors import Region, attainable_region

READINGS = ("printed", "reciprocal")
_ASSUMED = "The feed's S1 and X1 are not printed, so they are assumed, and the time is inferred."


class AbundeNeba(Paper):
    """Batches 1 to 3: dairy manure alone, with granular sludge, and with lagoon sludge."""

    name = "abunde_neba"
    citation = (
        "F. Abunde Neba, N. Y. Asiedu, A. Addo, J. Morken, S. W. Østerhus and R. Seidu (2019). "
        "Simulation of two-dimensional attainable regions and its application to model digester "
        "structures for maximum stability of anaerobic treatment process. CC BY 4.0."
    )

    def model(self, batch: int, reading: str = "printed") -> HillModel:
        """The batch's best fit in Table 2.

        The "printed" `reading` of linear inhibition is Eq. 14's (1 − Ki S2). The "reciprocal" one
        is (1 − S2 / Ki), which suits the unit that the paper gives Ki.
        """
        table = self._table(2)
        check("batch", batch, 1, 3)
        row = min(
            (r for r in table.rows if r.startswith(f"{batch} ")), key=lambda r: table[r, "SSE"]
        )
        constants: dict[str, Any] = {name: float(table[row, name]) for name in CONSTANTS}
        pattern = row.split()[1]
        if check_choice("reading", reading, READINGS) == "reciprocal" and pattern == "linear":
            constants["ki"] = 1 / constants["ki"]
        temperature = self.value("text", "temperature (C)")
        return HillModel(
            **constants, inhibition=pattern, temperature_c=temperature, negative_growth=True
        )

    def feed(self, batch: int, s1: float | None = None, theta: float | None = None) -> HillState:
        """The printed S2 and X2, with `s1` (g/L) and ϑ as given or else as assumed."""
        s1 = self.value("assumed", "feed S1 (g/L)") if s1 is None else s1
        theta = self.value("assumed", "theta") if theta is None else theta
        s2, x2 = (
            self.value("text", f"feed {name} of batch {batch} (g/L)") for name in ("S2", "X2")
        )
        return HillState(s1, s2, x2 * check("theta", theta, 0, 1, below=True) / (1 - theta), x2)

    @property
    def max_time(self) -> float:
        """The days that batch 1's methanogens need, at full speed, to reach the printed most."""
        growth = self.value("text", "most X2 from plug flow (g/L)") / self.feed(1).x2
        return math.log(growth) / self.model(1).max_growth

    def region(
        self,
        batch: int,
        reading: str = "printed",
        *,
        s1: float | None = None,
        theta: float | None = None,
        max_time: float | None = None,
    ) -> Region:
        """A batch's attainable region in (S2, X2), g/L."""
        feed = self.feed(batch, s1, theta)
        rate = self.model(batch, reading).reduced_rate(feed)
        return attainable_region(
            rate, (feed.s2, feed.x2), self.max_time if max_time is None else max_time
        )

    def teaching_case(self) -> tuple[HillModel, HillState]:
        """Physically sound constants and a starting state. They are ours, not the paper's."""
        table = PrintedTable(self.data_dir / "examples" / "hill_teaching.csv")
        constants: dict[str, Any] = {name: float(table[name]) for name in CONSTANTS}
        start = HillState(*(float(table[name]) for name in HillState._fields))
        return HillModel(**constants, inhibition="uncompetitive"), start

    @staticmethod
    def objectives(model: HillModel, feed: HillState) -> dict[str, Callable[[Array], float]]:
        """The "I/S ratio" X2 / S2 (Eq. 31) and the instantaneous "yield" r_X2 / −r_S2 (Eq. 32)."""
        rate = model.reduced_rate(feed)

        def instantaneous_yield(c: Array) -> float:
            acid, cells = rate(c)
            return cells / -acid if acid else math.nan

        return {
            "I/S ratio": lambda c: c[1] / c[0] if c[0] else math.nan,
            "yield": instantaneous_yield,
        }

    def _score(self, card: Card) -> None:
        card.missing("Table 1", "inhibition patterns", "Definitions, all of which are implemented.")
        two, three = self._table(2), self._table(3)
        unpublished = "The measurements are not printed."
        for row in two.rows:
            for column in two.columns:
                card.missing(
                    "Table 2", f"{column}, batch {row}", unpublished, two.text(row, column)
                )
        card.figure(1, "the identification loop", [], f"{DIAGRAM} Drawn afresh.")
        for number in (2, 3, 4):
            card.figure(
                number,
                f"fits to batch {number - 1}",
                [],
                f"{unpublished} A simulated test is drawn.",
            )

        for batch in (1, 2, 3):
            region, printed = self.region(batch), {c: three[str(batch), c] for c in three.columns}
            base, whole = (
                card.compare(
                    "Table 3", f"batch {batch} {column}", printed[column], area, correction=_ASSUMED
                )
                for column, area in (("base area", region.base_area), ("region area", region.area))
            )
            gain = propagate(
                lambda a, b: 100 * (b / a - 1), printed["base area"], printed["region area"]
            )
            label = f"batch {batch} improvement (%)"
            card.compare(
                "Table 3", label, printed["improvement (%)"], gain, note="From the printed areas."
            )
            card.figure(
                3 + 2 * batch, f"base trajectories of batch {batch}", [base], "Table 3's area."
            )
            card.figure(4 + 2 * batch, f"region of batch {batch}", [whole], "Table 3's area.")
            note = "Its contour levels are not in the text. Drawn with the assumed inputs."
            card.figure(10 + batch, f"objectives of batch {batch}", [], note)
            if batch == 1:
                self._score_limits(card, region)

    def _score_limits(self, card: Card, region: Region) -> None:
        tank, tube = "most X2 from a stirred tank (g/L)", "most X2 from plug flow (g/L)"
        self._say(
            card, tank, max(b.points[:, 1].max() for b in region.stirred), correction=_ASSUMED
        )
        inferred = "Used to infer the longest residence time."
        self._say(card, tube, region.plug_flow.points[:, 1].max(), inferred=inferred)
        self._say(
            card, "most X2 in the region (g/L)", region.vertices[:, 1].max(), correction=_ASSUMED
        )
        ratio = self.value("text", tube) / self.value("text", tank)
        self._say(card, "plug flow over stirred tank", ratio, note="From the two printed values.")

    def errata(self) -> list[Erratum]:
        """The paper's faults, the weightiest first."""
        first, feed = self.model(1), self.feed(1)
        later = self.region(1, max_time=30).plug_flow.points[:, 1].max()
        dying = self.model(2).growth(0, self.feed(2).s2)[1]
        return [
            Erratum(
                "Figures 5 and 6",
                "Batch 1's methanogens are limited to 24.09 g/L in plug flow.",
                f"That is free growth from {feed.x2:g} g/L for {self.max_time:.0f} days, so time "
                f"sets it. With our assumed feed, 30 days give {later:.0f} g/L.",
                "08",
            ),
            Erratum(
                "Table 2",
                "The fitted constants describe the digestion of manure.",
                f"Batch 1's make {first.k2 / first.k1:,.0f} g of acid from 1 g of solids, which "
                "breaks the mass balance.",
                "07",
            ),
            Erratum(
                "Eq. 14, Table 2",
                "Batches 2 and 3 follow linear inhibition, (1 − Ki S2).",
                f"Batch 2's methanogens then grow at {dying:.2f} a day: they only die. Reading it "
                "as (1 − S2 / Ki) mends batch 2, and makes batch 3's die.",
                "07",
            ),
            Erratum(
                "Section 4.1",
                "Batch 1 shows competitive inhibition.",
                "Its sum of squares is lower by one part in 100,000, and that pattern's growth "
                "rate never falls as acid rises.",
                "07",
            ),
        ]
