"""Readings by bottle, from a long table or from one with a column for each bottle."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from biogas_lib._checks import Array, InputError
from biogas_lib.tables.numbers import MISSING, is_number
from biogas_lib.tables.table import Table
from biogas_lib.tables.vocabulary import ROLES, fold, parse_header


@dataclass
class Log:
    """One bottle's `rows` of a table in order of time, and its values there by role."""

    rows: NDArray[np.intp]
    times: Array
    values: dict[str, Array]


def long_logs(
    table: Table, bottle: int | None, time: int, times: Array, columns: Mapping[str, Array]
) -> dict[str, Log]:
    """Split the rows by the names in column `bottle`; without one, they are a single log."""
    names = [""] * len(times) if bottle is None else table.text(bottle, "bottle")
    codes: dict[str, int] = {}
    groups = np.array([codes.setdefault(name, len(codes)) for name in names])
    order = np.argsort(groups, kind="stable")
    parts = np.split(order, np.cumsum(np.bincount(groups))[:-1])
    return {
        name: _log(table, time, times, rows, columns)
        for name, rows in zip(codes, parts, strict=True)
    }


def wide_columns(table: Table, time: int, wanted: Collection[str] | None = None) -> dict[str, int]:
    """The column of each bottle: those in `wanted`, or else every column of numbers."""
    known = {fold(name): name for name in wanted or ()}
    reserved = {time, table.find("date"), table.find("day")}
    found: dict[str, int] = {}
    for column, header in enumerate(table.headers):
        cells = [cell for cell in table.columns[column][:50] if cell.casefold() not in MISSING]
        if column in reserved or not header:
            continue
        parsed = parse_header(header)
        matches = [known[n] for n in (fold(header), fold(parsed.label)) if n in known]
        side = any(parsed.key in ROLES[role][0] for role in ("temperature", "pressure"))
        if not matches and (side or not any(map(is_number, cells))):
            table.note(f"column {header!r} is left out")
            continue
        name = header if header in (wanted or ()) else matches[0] if matches else parsed.label
        if name in found:
            raise InputError(f"{table.name} has two columns for {name!r}; rename one")
        found[name] = column
    return found


def wide_log(table: Table, time: int, times: Array, role: str, values: Array) -> Log:
    """One bottle's column as a log."""
    return _log(table, time, times, np.arange(len(times)), {role: values})


def _log(
    table: Table,
    time: int,
    times: Array,
    rows: NDArray[np.intp],
    columns: Mapping[str, Array],
) -> Log:
    filled = np.any([~np.isnan(values[rows]) for values in columns.values()], axis=0)
    undated = np.isnan(times[rows])
    if (undated & filled).any():
        row = int(rows[(undated & filled).argmax()])
        raise InputError(f"{table.place(time, row)}: a reading has no time")
    rows = rows[~undated]
    rows = rows[np.argsort(times[rows], kind="stable")]
    return Log(rows, times[rows], {role: values[rows] for role, values in columns.items()})


def refuse_repeats(table: Table, name: str, log: Log) -> None:
    """Two readings of one bottle at one time cannot both be right."""
    if len(repeats := np.flatnonzero(np.diff(log.times) == 0)):
        first, second = (table.row_numbers[row] for row in log.rows[repeats[0] :][:2])
        raise InputError(
            f"{table.name}, rows {first} and {second}: bottle {name!r} has two readings at the "
            "same time; remove one, or add the time of day"
        )


def start_date(table: Table, logs: Mapping[str, Log], name: str, role: str) -> float:
    """Day 0 of a dated log: its own first row if that is empty or 0, else the earliest such."""

    def opening(log: Log) -> float | None:
        first = log.values[role][:1]
        return float(log.times[0]) if len(first) and (role == "mass" or not first[0] > 0) else None

    if (own := opening(logs[name])) is not None:
        return own
    starts = [start for log in logs.values() if (start := opening(log)) is not None]
    if starts and not (logs[name].times < min(starts)).any():
        return min(starts)
    raise InputError(
        f"{table.name}, row {table.row_numbers[logs[name].rows[0]]}: the first dated reading is "
        "not 0, so the start of the test is unknown; add a row with the start date and 0"
    )
