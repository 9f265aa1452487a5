"""The MATTEUS program (Energies 4, 1973, 2011), and its two dairy farms."""

from typing import Any

import numpy as np

from biogas_lib.chemistry import Composition, Feedstock, bulk_density
from biogas_lib.chemistry.constants import WATER_DENSITY
from biogas_lib.papers.paper import DIAGRAM, INPUT, Erratum, Paper
from biogas_lib.papers.printed import Estimate, propagate
from biogas_lib.papers.scoring import Card
from biogas_lib.plant import Digester, Gas, LabSheet, Stream
from biogas_lib.plant.lab_sheet import COMPONENTS, P2O5_PER_P

FARMS = ("A.A. Dairy", "Noblehurst")
_INPUTS = {
    1: "parameters of a waste",
    2: "bulk densities",
    3: "toxic limits",
    5: "boiler exhausts",
    6: "CHP efficiencies",
    10: "element fractions of components",
    12: "database values",
    13: "operating conditions",
    14: "dryness and manure flow",
}


class Matteus(Paper):
    """The farms are "A.A. Dairy" and "Noblehurst"."""

    name = "matteus"
    citation = (
        "A computer program for modeling the conversion of organic waste to energy. "
        "Energies 4(11), 1973–2001 (2011). doi:10.3390/en4111973"
    )

    def feed(self, farm: str) -> tuple[Feedstock, float]:
        """A farm's manure and its flow in kg a day, from Tables 11, 12 and 14."""
        shares, database = self._table(11), self._table(12)
        c, h, o, n = (100 * shares[element, farm] for element in "CHON")
        moisture = 100 * (1 - self.value(14, "dryness", farm))
        manure = Feedstock(
            farm,
            Composition.from_ultimate(c, h, o, n, 100 * database["S"], moisture=moisture),
            density=float(database["density (kg/m3)"]),
            p2o5=shares["P", farm] * P2O5_PER_P,
            k2o=float(database["K2O"]),
            soluble_vs=float(database["soluble VS"]),
            soluble_ash=float(database["soluble inorganic matter"]),
            soluble_p=float(database["soluble P"]),
            soluble_k=float(database["soluble K"]),
        )
        return manure, self.value(14, "manure (kg/d)", farm)

    def digester(self, farm: str, **changes: Any) -> Digester:
        """A farm's digester as the paper ran it (Tables 3, 4 and 13), with any `changes`."""
        c, h, o, n, s = (100 * self.value(4, element) for element in "CHONS")
        settings: dict[str, Any] = {
            "retention_days": self.value(13, "retention (days)", farm),
            "temperature": self.value(13, "temperature (C)", farm),
            "vs_removal": self.value("text", "VS removal used for the farms (%)") / 100,
            "biomass_yield": self.value("text", "biomass yield"),
            "biomass": Composition.from_ultimate(c, h, o, n, s),
            "max_ammonia_mg_per_l": self.value(3, "ammonia nitrogen"),
        }
        return Digester(**settings | changes)

    def biogas(self, farm: str, **changes: Any) -> Gas:
        """The raw gas of a farm's `digester`."""
        return self.digester(farm, **changes).run(Stream.from_feedstock(*self.feed(farm))).biogas

    def lab_sheet(self, farm: str) -> LabSheet:
        """Table 7 in kg/m³. As in the paper, Eq. 32's density applies to Noblehurst alone."""
        table = self._table(7)
        density = self.value(12, "density (kg/m3)") if farm == "Noblehurst" else WATER_DENSITY

        def kg(row: str) -> float:
            return table[row, farm] * (density / 100 if row.endswith("(%)") else 1e-3)

        return LabSheet(
            total_solids=kg("TS (%)"),
            volatile_solids=kg("VS (%)"),
            cod=kg("COD (mg/L)"),
            soluble_cod=kg("soluble COD (mg/L)"),
            # Noblehurst's figure is Table 8's, so it is a COD already.
            acetic_acid=kg("volatile acids (mg/L)")
            / (COMPONENTS["acetate"].cod if farm == "Noblehurst" else 1),
            organic_n=kg("organic N (mg/L)"),
            ammonia_n=kg("ammonia N (mg/L)"),
            phosphorus=kg("total P (mg/L)"),
            density=density,
        )

    def element_masses(self, farm: str) -> dict[str, float]:
        """Kilograms of each element per m³, from Tables 9 and 10 (Eq. 38, and Eq. 39 times TS)."""
        nine, ten = self._table(9), self._table(10)
        masses = {part: nine[part, farm] / nine[part, "ThOD (kg/kg)"] for part in nine.rows}
        return {e: sum(ten[e, part] * kg for part, kg in masses.items()) for e in ten.rows}

    def density_error(self) -> float:
        """The root-mean-square gap between Eq. 8–9 and Table 2, in t/m³."""
        table = self._table(2)
        fitted = [bulk_density(dryness) / 1000 for dryness in table.column("dryness")]
        return float(np.sqrt(np.mean(np.subtract(fitted, table.column("density (t/m3)")) ** 2)))

    def _score(self, card: Card) -> None:
        for number, quantity in _INPUTS.items():
            card.missing(f"Table {number}", quantity, INPUT)
        card.missing("Table 4", "new biomass", f"{INPUT} Its P2O5 exceeds its ash.")
        text = self._table("text")
        soluble = text["non-soluble VS of pig manure (%)"]
        easy, hard = text["dissolved VS removal (%)"], text["particulate VS removal (%)"]
        removal = propagate(lambda share: (share * easy + (100 - share) * hard) / 100, soluble)
        self._say(
            card, "total VS removal (%)", removal, correction="With 37 % soluble, not non-soluble."
        )
        seven, farm = self._table(7), FARMS[0]
        ash = propagate(
            lambda ts, vs: 1e4 * (ts - vs), seven["TS (%)", farm], seven["VS (%)", farm]
        )
        card.compare(
            "Table 7", f"{farm} fixed solids (mg/L)", seven["fixed solids (mg/L)", farm], ash
        )
        for farm in FARMS:
            self._score_sheet(card, farm)
            self._score_elements(card, farm)
            self._score_gas(card, farm)
        card.figure(1, "the program's stages", [], f"{DIAGRAM} Drawn afresh.")
        rms = f"Eq. 8–9 miss Table 2 by {self.density_error():.3f} t/m³ (RMS)."
        card.figure(2, "bulk density", [], f"Drawn from inputs, with no result to compare. {rms}")
        card.figure(3, "the transformation", [], f"{DIAGRAM} Ours is drawn in its place.")
        card.figure(4, "the ADM1 stages", [], f"{DIAGRAM} Drawn afresh.")
        card.figure(5, "metered gas", [], "The series are not printed. Their means are drawn.")

    def _score_sheet(self, card: Card, farm: str) -> None:
        eight, sheet = self._table(8), self.lab_sheet(farm)
        raw = {row.rsplit(" (", 1)[0]: self._table(7)[row, farm] for row in self._table(7).rows[:9]}
        per_percent = 10 * sheet.density

        def difference(first: str, second: str, factor: float = 1.0) -> Estimate:
            return propagate(lambda a, b: factor * (a - b), raw[first], raw[second])

        def carbon(ts: float, vs: float) -> list[float]:
            solids = {
                "total_solids": ts * sheet.density / 100,
                "volatile_solids": vs * sheet.density / 100,
            }
            nudged = LabSheet(**vars(sheet) | solids)
            return [1000 * nudged.toc, 1000 * nudged.tic]

        carbons = propagate(carbon, raw["TS"], raw["VS"])
        solids = "The solids per m³ that the paper used are not printed."
        acetic = (
            "The acetic acid that the paper used is not printed; this takes all volatile acids."
        )
        less_vfa = propagate(lambda cod: cod - eight["VFA as COD", farm], raw["soluble COD"])
        rows: tuple[tuple[str, float | Estimate, str], ...] = (
            ("particulate COD", difference("COD", "soluble COD"), ""),
            ("soluble COD less VFA", less_vfa, ""),
            ("VFA as COD", 1000 * sheet.vfa_cod, acetic),
            ("organic carbon", carbons.at(0), solids),
            ("organic P", difference("total P", "orthophosphate P"), ""),
            ("inorganic carbon", carbons.at(1), solids),
            ("fixed solids", difference("TS", "VS", per_percent), solids),
        )
        copied = [
            "organic N",
            "ammonia N",
            "orthophosphate P",
            *["VFA as COD"] * (farm == "Noblehurst"),
        ]
        for row in copied:
            card.missing(
                "Table 8",
                f"{farm} {row} (g/m3)",
                "Table 7's measurement, repeated.",
                eight.text(row, farm),
            )
        for row, value, omitted in (entry for entry in rows if entry[0] not in copied):
            card.compare(
                "Table 8", f"{farm} {row} (g/m3)", eight[row, farm], value, omitted=omitted
            )
        cations = "cations (eq/m3)"
        card.missing(
            "Table 8", f"{farm} {cations}", "Quoted from another study.", eight.text(cations, farm)
        )

    def _score_elements(self, card: Card, farm: str) -> None:
        nine, ours = self._table(9), self.lab_sheet(farm).fractions().cod
        for part in nine.rows:
            note = f"The matrix is not printed. Our own transformation gives {ours[part]:.1f}."
            card.missing("Table 9", f"{farm} {part} (kg COD/m3)", note, nine.text(part, farm))
        solids = 10 * self.value(7, "TS (%)", farm)
        for element, kg in self.element_masses(farm).items():
            card.compare(
                "Table 11",
                f"{farm} {element}",
                self._table(11)[element, farm],
                kg / solids,
                omitted=f"With Table 7's {solids:g} kg/m³ of solids; the paper's is not printed.",
                note="Solids of 111.5 / 0.99 would come within 0.0001." * (farm == FARMS[0]),
            )

    def _score_gas(self, card: Card, farm: str) -> None:
        table, gas = self._table(15), self.biogas(farm)
        for row, value in (
            (f"{farm} biogas (m3/h)", gas.volume / 24),
            (f"{farm} methane (%)", 100 * gas.methane_fraction),
        ):
            predicted, measured = table[row, "predicted"], table[row, "measured"]
            omitted = (
                "The paper prints neither the gas's temperature and pressure nor the program's "
                "workings. This is dry gas at 0 °C and 1 atm; the gap is unexplained. VS is the "
                "sum of Table 11's elements and sulphur, not 1 less Table 12's ash."
            )
            card.compare("Table 15", f"{row}, predicted", predicted, value, omitted=omitted)
            card.missing("Table 15", f"{row}, measured", "A measurement.", measured.text)
            error = propagate(lambda p, m: 100 * abs(p - m) / m, predicted, measured)
            card.compare("Table 15", f"{row}, error (%)", table[row, "error (%)"], error)

    def errata(self) -> list[Erratum]:
        """The paper's faults, the weightiest first."""
        removals = [self.value(13, "VS removal (%)", farm) / 100 for farm in FARMS]
        low = [
            self.biogas(f, vs_removal=r).volume / 24 for f, r in zip(FARMS, removals, strict=True)
        ]
        metered = [self.value(15, f"{farm} biogas (m3/h)", "measured") for farm in FARMS]
        solids = self.element_masses("Noblehurst")["C"] / self.value(11, "C", "Noblehurst")
        return [
            Erratum(
                "Table 15",
                "The program predicts both farms' gas within 9 %.",
                "That rests on an assumed VS removal of 50 %. The measured removals give "
                f"{low[0]:.0f} and {low[1]:.0f} m³/h, against {metered[0]:.0f} and "
                f"{metered[1]:.0f} metered.",
                "05",
            ),
            Erratum(
                "Section 8",
                "The assumed VS removal also explains the low methane share.",
                "Eq. 21 gives the same share at any removal. CO2 that stays dissolved does raise "
                "it. The paper also doubts Noblehurst's measured share.",
                "05",
            ),
            Erratum(
                "Tables 8 and 11",
                "Noblehurst's composition follows from its lab sheet.",
                f"Table 11 needs {solids:.1f} kg/m³ of solids, not 104. Table 8's particulate COD "
                "is Table 7's total COD.",
                "05",
            ),
            Erratum(
                "Eq. 20",
                "Hydrogen enters the methane term with a minus sign.",
                "The sign is plus, as in Eq. 21; otherwise carbon does not balance.",
                "05",
            ),
            Erratum(
                "Eq. 15 and 24",
                "Eq. 15 is the loading rate, and Φ is 0.04 per unit of COD.",
                "Eq. 15 is a COD per dry mass that leaves out nitrogen. Eq. 24 applies Φ to VS.",
                "05",
            ),
            Erratum(
                "Section 3.12, Table 4",
                "A 60 % removal belongs to 37 % non-soluble VS. Cells hold 20.2 % P2O5.",
                "It needs 37 % soluble VS. The P2O5 is part of the ash, which is only 6 %.",
                "05",
            ),
        ]
