"""The explorer for fitted curves, and the widgets that take and return a lab's files."""

import html
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import ipywidgets as widgets
from matplotlib.axes import Axes

from biogas_lib._checks import Array, InputError
from biogas_lib.fitting import CurveFit, fit_curve
from biogas_lib.fitting.curve_models import MODELS
from biogas_lib.lab import BmpResult, methane_potential
from biogas_lib.tables import Hints, read_batch_test, results
from biogas_lib.tables.cells import MAX_BYTES
from biogas_lib.tables.export import to_csv, to_workbook
from biogas_lib.tables.results import plain
from biogas_lib.views.explorer import Choice, Explorer, Numbers, Slider
from biogas_lib.views.figures.batch_tests import draw_fit, net_curves
from biogas_lib.views.output import Named, ProgressBar, link_html, table_html
from biogas_lib.views.style import GREY, render


def curve(curves: Mapping[str, tuple[Array, Array]], data_label: str = "measured") -> Explorer:
    """What a model would have said, had the test stopped earlier."""

    def draw(axes: list[Axes], last: float, name: str, model: str) -> Numbers:
        days, values = curves[name]
        used = days <= last
        fit = fit_curve(days[used], values[used], model)
        axes[0].plot(days[~used], values[~used], "o", color=GREY, fillstyle="none", markersize=3.5)
        draw_fit(axes, fit, data_label, "mL/g VS", days[-1])
        ranges = fit.intervals().items() if fit.success else ()
        found = {
            n: f"{plain(fit.parameters[n])} ({plain(a)} to {plain(b)})" for n, (a, b) in ranges
        }
        return {**found, "warnings": " ".join(fit.warnings) or "none"}

    end = max(float(days[-1]) for days, _ in curves.values())
    controls: dict[str, Slider | Choice] = {
        "last": Slider("last day used (d)", end, 1, end, 1),
        "name": Choice("curve", list(curves)),
        "model": Choice("model", list(MODELS)),
    }
    return Explorer("Stopping early", controls, draw, reset="Reset")


class _Links(Named, widgets.HTML):
    phrase = "Download links"


def _links(result: BmpResult, fits: Mapping[str, Sequence[CurveFit]]) -> str:
    remarks = [*results.verdict(result), *results.fit_warnings(fits), *result.notes]
    sheets = {
        "potentials": results.potential_rows(result),
        "kinetics": results.parameter_rows(fits),
        "net curves": results.curve_rows(result),
        "notes": [{"note": remark} for remark in remarks],
    }
    workbook = link_html("Download all tables (Excel)", "batch_test.xlsx", to_workbook(sheets))
    potentials = to_csv(sheets["potentials"])
    return workbook + link_html("Download the potentials (CSV)", "potentials.csv", potentials)


def downloads(result: BmpResult, fits: Mapping[str, Sequence[CurveFit]]) -> Any:
    """Links to a test's potentials, kinetics, net curves and notes."""
    return _Links(_links(result, fits))


class Upload(Named, widgets.VBox):
    """Upload a batch test's files, press a button, and download the results."""

    phrase = "Upload form"

    def __init__(self) -> None:
        look = {"style": {"description_width": "215px"}, "layout": {"width": "445px"}}
        self.files = {
            name: widgets.FileUpload(description=name.capitalize(), layout={"width": "190px"})
            for name in ("readings", "setup", "composition")
        }
        self.interval = widgets.Checkbox(description="volumes are per interval", **look)
        self.fields = {
            name: widgets.Text(description=label, placeholder=hint, **look)
            for name, label, hint in (
                ("temperature_c", "gas temperature (°C)", "empty: already standard"),
                ("pressure_kpa", "gas pressure (kPa)", "empty: 101.325"),
                ("headspace_temperature_c", "headspace temperature (°C)", "mass methods only"),
                ("headspace_pressure_kpa", "headspace pressure (kPa)", "mass methods only"),
                ("day", "day to report (d)", "empty: the 1 % rule"),
                ("blank", "name of the blank", "empty: find it"),
                ("exclude", "bottles to leave out", "such as A1; B2"),
            )
        }
        decimals = [("find it", None), ("point", "."), ("comma", ",")]
        orders = [("find it", None), ("day first", True), ("month first", False)]
        self.model = Choice("kinetic model", list(MODELS))._widget()
        self.decimal = widgets.Dropdown(options=decimals, description="decimal mark", **look)
        self.day_first = widgets.Dropdown(options=orders, description="dates", **look)
        self.button = widgets.Button(description="Analyse", button_style="primary")
        self.button.on_click(lambda _: self._analyse())
        self._progress, self.report, self.links = ProgressBar(), widgets.HTML(), widgets.HTML()
        self.picture = widgets.Image(format="png", layout={"display": "none", "max_width": "100%"})
        settings = [*self.fields.values(), self.interval, self.model, self.decimal, self.day_first]
        super().__init__(
            [
                widgets.HTML("<b>Your batch test</b>"),
                widgets.HBox(list(self.files.values())),
                widgets.HBox(settings, layout={"flex_flow": "row wrap"}),
                widgets.HBox([self.button, self._progress]),
                *(self.report, self.picture, self.links),
            ],
            layout={"max_width": "920px"},
        )
        self.add_class("upload")

    def _number(self, name: str) -> float | None:
        field = self.fields[name]
        try:
            return float(field.value.replace(",", ".")) if field.value.strip() else None
        except ValueError:
            raise InputError(
                f"the {field.description} is {field.value!r}; it must be a number"
            ) from None

    def _read(self, folder: Path) -> BmpResult:
        paths: dict[str, Any] = {}
        for purpose, upload in self.files.items():
            for file in upload.value:
                paths[purpose] = folder / purpose / (Path(file["name"]).name or purpose)
                paths[purpose].parent.mkdir()
                paths[purpose].write_bytes(file["content"][: MAX_BYTES + 1])
        if "readings" not in paths:
            raise InputError("upload the readings first")
        conditions: dict[str, Any] = {
            n: self._number(n) for n in self.fields if n.endswith(("_c", "_kpa"))
        }
        hints = Hints(decimal=self.decimal.value, day_first=self.day_first.value)
        test = read_batch_test(**paths, **conditions, interval=self.interval.value, hints=hints)
        excluded = [
            name.strip() for name in self.fields["exclude"].value.split(";") if name.strip()
        ]
        blank = self.fields["blank"].value.strip() or None
        return methane_potential(test, blank=blank, day=self._number("day"), exclude=excluded)

    def _analyse(self) -> None:
        self.links.value, self.picture.layout.display = "", "none"
        try:
            with tempfile.TemporaryDirectory() as folder:
                result = self._read(Path(folder))
        except InputError as error:
            self.report.value = (
                f'<p role="status" style="color:#A04000">{html.escape(str(error))}</p>'
            )
            return
        fits, remarks = {}, results.verdict(result)
        for done, name in enumerate(result.bottles, 1):
            try:
                fits[name] = [fit_curve(*result.mean_curve(name), self.model.value)]
            except InputError as error:
                remarks.append(f"{name} cannot be fitted: {error}.")
            self._progress(done, len(result.bottles))
        tables = [
            rows for rows in (results.potential_rows(result), results.parameter_rows(fits)) if rows
        ]
        self.report.value = (
            table_html([[remark] for remark in [*remarks, *results.fit_warnings(fits)]])
            + "".join(table_html([list(row.values()) for row in rows], rows[0]) for rows in tables)
            + "<details><summary>How the files were understood</summary>"
            + f"{table_html([[note] for note in result.notes])}</details>"
        )
        self.picture.value = render(net_curves(result, "Net methane"))
        self.links.value, self.picture.layout.display = _links(result, fits), None
