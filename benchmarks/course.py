"""The speed of the explorers and the notebooks."""

import io
import itertools
import tempfile
from pathlib import Path

from nbformat import v4

from benchmarks.timing import medians, report
from biogas_lib._course import runner
from biogas_lib.views import explorers as course_explorers
from biogas_lib.views import panels

IMPORTS = """import ipywidgets, lmfit, matplotlib.pyplot, numpy, pandas
import scipy.integrate, scipy.optimize, scipy.spatial"""


def explorers():
    """from a control's change to the finished PNG, against the same figure drawn afresh"""
    times = {}
    for explorer in course_explorers.everything():
        if "blue button" in explorer.message.value:
            print(
                f"  {explorer.title:<28}{1000 * medians(explorer.update, repeats=3)[0]:9.1f} ms  "
                "on a button"
            )
            continue
        control = next(iter(explorer.controls.values()))
        values = itertools.cycle([0.93 * control.value, 0.97 * control.value])

        def move(control=control, values=values):
            control.value = next(values)

        def afresh(explorer=explorer):
            figure, axes = panels("", explorer._columns, size=(9.0, 3.5))
            explorer._draw(axes, **explorer.values)
            figure.savefig(io.BytesIO(), format="png")

        times[explorer.title], baseline = medians(move, afresh, repeats=15)
        report(explorer.title, times[explorer.title], baseline, 0.5)
    print(f"  slowest: {max(times, key=times.get)}")


def notebooks():
    """every notebook, against as many kernels that only import the dependencies"""
    with tempfile.TemporaryDirectory() as name:
        folder, paths = Path(name), runner.notebooks()
        empty = runner.read(paths[0])
        empty.cells = [v4.new_code_cell(IMPORTS)]
        runner.save(empty, folder / "imports.ipynb")
        ours, baseline = medians(
            lambda: runner.reproduce(folder),
            lambda: list(runner.execute_all([folder / "imports.ipynb"] * len(paths), {})),
            repeats=1,
        )
    report(f"{len(paths)} notebooks", ours, baseline, 3)
