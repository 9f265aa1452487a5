"""What each `biogas` command does with its parsed arguments. Each returns the exit status."""

import json
import math
import sys
from argparse import Namespace
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

from biogas_lib._checks import InputError
from biogas_lib._course.copying import copy_course
from biogas_lib._many import run_many
from biogas_lib.fitting import CurveFit, rank_models
from biogas_lib.lab import methane_potential
from biogas_lib.papers import all_papers, scorecard_csv
from biogas_lib.papers.scoring import STATUSES
from biogas_lib.tables import Hints, read_batch_test, read_curves, results


def init(args: Namespace) -> int:
    copied, kept = copy_course(args.dir)
    print(f"Copied {copied} files to {args.dir}; {kept} were there already, and are unchanged.")
    print("In that folder, start with: jupyter lab notebooks/00_start_here.ipynb")
    return 0


def reproduce(args: Namespace) -> int:
    from biogas_lib._course import runner  # papermill is slow to import

    print(f"The figures and scorecard.csv are in {runner.reproduce(args.out)}")
    return 0


def scorecard(args: Namespace) -> int:
    papers = all_papers()
    if args.csv:
        sys.stdout.flush()
        sys.stdout.buffer.write(scorecard_csv(papers).encode())
        return 0
    counts = {paper.name: Counter(paper.tally()) for paper in papers}
    counts["all"] = sum(counts.values(), Counter())
    _print_table([{"paper": name, **{s: c[s] for s in STATUSES}} for name, c in counts.items()])
    print("\nAdd --csv for every row.")
    return 0


def bmp(args: Namespace) -> int:
    files = {"readings": args.readings, "setup": args.setup, "composition": args.composition}
    conditions = {
        "method": args.method,
        "interval": args.interval,
        "temperature_c": args.temperature,
        "pressure_kpa": args.pressure,
        "headspace_temperature_c": args.headspace_temperature,
        "headspace_pressure_kpa": args.headspace_pressure,
    }
    choices = {name: getattr(args, name) for name in ("blank", "day", "control", "exclude")}
    test = read_batch_test(**files, **conditions, hints=_hints(args))
    result = methane_potential(test, **choices)
    _report(args, "bmp", "Methane potential", files, {"conditions": conditions, **choices})
    rows = results.potential_rows(result)
    if args.json:
        remarks = {
            name: getattr(result, name) for name in ("faults", "flagged", "warnings", "notes")
        }
        _print_json({"results": rows, "unit": "mL CH4/g VS", "valid": result.valid, **remarks})
    else:
        print("Methane potential, mL CH4 per g VS (dry gas at 0 °C and 101.325 kPa)")
        _print_table(rows)
        _print_remarks(results.verdict(result), result.notes)
    return 0


def fit(args: Namespace) -> int:
    curves, notes = read_curves(args.file, _hints(args))
    work = partial(_rank, args.file.name, None if args.model is None else [args.model])
    ranked = run_many(work, list(curves.items()), progress=len(curves) > 1 and sys.stderr.isatty())
    fits = dict(zip(curves, ranked, strict=True))
    _report(args, "fit", "Kinetic fit", {"curves_file": args.file}, {"model": args.model})
    if args.json:
        found = [_fit_record(name, fit) for name, group in fits.items() for fit in group]
        _print_json({"results": found, "notes": notes})
    else:
        _print_table(results.ranking_rows(fits))
        print("\nThe first model of each curve, with 95 % intervals (time in days)")
        best = {name: group[:1] for name, group in fits.items()}
        _print_table(results.parameter_rows(best))
        _print_remarks(results.fit_warnings(fits), notes)
    return 0 if all(group[0].success for group in ranked) else 1


def _rank(file_name: str, models: list[str] | None, item: tuple[str, Any]) -> list[CurveFit]:
    name, (days, values) = item
    try:
        return rank_models(days, values, models)
    except InputError as error:
        raise InputError(f"{file_name}, curve {name!r}: {error}") from None


def _fit_record(curve: str, fit: CurveFit) -> dict[str, Any]:
    fields = ("model", "success", "parameters", "sse", "aicc", "warnings")
    return {"curve": curve, **{f: getattr(fit, f) for f in fields}, "intervals": fit.intervals()}


def _hints(args: Namespace) -> Hints:
    return Hints(
        columns=dict(args.column),
        units=dict(args.unit),
        decimal=args.decimal,
        day_first=None if args.date_order is None else args.date_order == "dmy",
        encoding=args.encoding,
        sheet=args.sheet,
    )


def _report(
    args: Namespace,
    kind: str,
    title: str,
    files: Mapping[str, Path | None],
    settings: Mapping[str, Any],
) -> None:
    if args.report is None:
        return
    from biogas_lib._course.report import write_report

    paths = {name: str(path.resolve()) for name, path in files.items() if path}
    if (
        args.report.suffix.lower() not in (".html", ".htm")
        or str(args.report.resolve()) in paths.values()
    ):
        raise InputError(
            f"--report is {str(args.report)!r}; it must end in .html, and not be an input"
        )
    write_report(args.report, kind, title, {**paths, **settings, "hints": asdict(_hints(args))})


def _print_table(rows: Sequence[Mapping[str, Any]]) -> None:
    lines = [list(row) for row in rows[:1]] + [
        list(map(results.plain, row.values())) for row in rows
    ]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print(
            "  ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True)).rstrip()
        )


def _print_remarks(remarks: Sequence[str], notes: Sequence[str]) -> None:
    print("", *remarks, *([""] if remarks else []), "How the data were understood:", sep="\n")
    print(*(f"- {note}" for note in notes), sep="\n")


def _print_json(content: Any) -> None:
    def finite(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: finite(item) for key, item in value.items()}
        if isinstance(value, list | tuple):
            return [finite(item) for item in value]
        return None if isinstance(value, float) and not math.isfinite(value) else value

    print(json.dumps(finite(content), indent=2))
