"""A user's table: its header found, its columns named, its cells read on demand."""

import os
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from biogas_lib._checks import Array, InputError, check, check_choice
from biogas_lib.tables import vocabulary
from biogas_lib.tables.cells import Row, Sheet, read_sheets
from biogas_lib.tables.dates import is_date, parse_dates
from biogas_lib.tables.numbers import MISSING, is_number, parse_numbers, proven_marks
from biogas_lib.tables.vocabulary import DAYS, FRACTION, ROLES, fold, parse_header

FilePath = str | os.PathLike[str]
_SUMMARIES = ("total", "totals", "sum", "mean", "average", "grand total", "summe")
_NAMES = ("bottle", "substrate", "name")
_SPAN = re.compile(r"(\d+):(\d\d)(?::(\d\d))?")


@dataclass(frozen=True, kw_only=True)
class Hints:
    """What a file cannot show by itself. Leave out whatever it can.

    `columns` maps a role, such as "volume", to the header that holds it, and `units` maps a
    role to its unit, such as "mbar". `decimal` is "." or ",". `sheet` names a workbook's sheet.
    """

    columns: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    decimal: str | None = None
    day_first: bool | None = None
    encoding: str | None = None
    sheet: str | None = None

    def __post_init__(self) -> None:
        for role in (*self.columns, *self.units):
            check_choice("a column's role", role, ROLES)
        if self.decimal not in (None, ".", ","):
            raise InputError(f"decimal is {self.decimal!r}; it must be '.' or ','")


class Table:
    """One sheet under its header. `notes` collects how each part of it was understood."""

    def __init__(self, file_name: str, sheet: Sheet, hints: Hints) -> None:
        self.name = f"{file_name} [{sheet.name}]" if sheet.name else file_name
        self.hints, self._separator = hints, sheet.separator
        self.notes: list[str] = []
        self.note(", ".join(sheet.notes))
        filled = [(number, row) for number, row in enumerate(sheet.rows, 1) if any(row)]
        top = _header_position([row for _, row in filled[:200]], hints)
        self.above = [row for _, row in filled[:top]]
        self.headers, body = list(filled[top][1]), filled[top + 1 :]
        if all(is_number(cell) for cell in self.headers if cell):
            raise InputError(f"{self.name}, row {filled[top][0]}: numbers where a header should be")
        if top:
            self.note(f"the header is row {filled[top][0]}")
        body = self._trim(body)
        if not body:
            raise InputError(f"{self.name} has a header ({self.listing()}) but no rows of data")
        self.row_numbers = [number for number, _ in body]
        self.columns = self._transpose(body)
        self._lift_units()
        self._parsed = [parse_header(header) for header in self.headers]

    def _trim(self, body: list[tuple[int, Row]]) -> list[tuple[int, Row]]:
        if body and _is_unit_row(body[0][1]):
            number, units = body.pop(0)
            for index, unit in enumerate(units[: len(self.headers)]):
                if unit.strip("()[]- "):
                    self._add_unit(index, unit.strip("()[]"), number)
            self.note(f"row {number} holds units")
        while body and _is_footer(body[-1][1]):
            self.note(f"row {body.pop()[0]} is a summary or a remark, and is left out")
        return body

    def _add_unit(self, column: int, unit: str, row: int) -> None:
        stated = parse_header(self.headers[column]).unit
        if not stated:
            self.headers[column] += f" ({unit})"
        elif fold(unit) not in (stated, *stated.split()):
            raise InputError(
                f"{self.name}, row {row}: the unit {unit!r} is not that of the header "
                f"{self.headers[column]!r}"
            )

    def _lift_units(self) -> None:
        """Where every cell of a column is like "58.1%" or "12 mL", the unit is the column's."""
        for column, cells in enumerate(self.columns):
            first = next(filter(None, cells), "")
            match = re.fullmatch(r"([-+\d.,]+)( ?%| \S+)", first)
            if not match or fold(match[2]) not in vocabulary.UNITS:
                continue
            unit, key = match[2].strip(), parse_header(self.headers[column]).key
            is_name = any(key in names for role in _NAMES for names in ROLES[role])
            if not is_name and all(c.endswith(unit) or c.casefold() in MISSING for c in cells):
                self._add_unit(column, unit, self.row_numbers[cells.index(first)])
                self.columns[column] = [cell.removesuffix(unit).rstrip() for cell in cells]

    def _transpose(self, body: list[tuple[int, Row]]) -> list[list[str]]:
        while not self.headers[-1]:
            self.headers.pop()
        width = len(self.headers)
        for number, row in body:
            if len(row) > width and any(row[width:]):
                if self._separator == ",":
                    raise InputError(
                        f"{self.name}, row {number} has more cells than the header's {width}; "
                        "is there a decimal comma or a missing header?"
                    )
                self.note("cells beyond the last header are left out")
        rows = [row if len(row) >= width else row + ("",) * (width - len(row)) for _, row in body]
        return [[row[index] for row in rows] for index in range(width)]

    def note(self, text: str) -> None:
        if (line := f"{self.name}: {text}") not in self.notes:
            self.notes.append(line)

    def listing(self) -> str:
        named = [repr(header) for header in self.headers if header]
        return ", ".join(named[:20]) + (", …" if named[20:] else "")

    def place(self, column: int, index: int) -> str:
        """Where a cell is, in the words a spreadsheet user would use."""
        return f"{self.name}, row {self.row_numbers[index]}, column {self.headers[column]!r}"

    def find(self, role: str, taken: Collection[int | None] = ()) -> int | None:
        """The column that plays `role`, if there is one outside `taken`."""
        named = {r: fold(name) for r, name in self.hints.columns.items()}
        labels = [(fold(h), fold(p.label)) for h, p in zip(self.headers, self._parsed, strict=True)]
        free = [index for index in range(len(labels)) if index not in taken]
        groups = [[index for index in free if named.get(role) in labels[index]]]
        free = [index for index in free if not set(named.values()) & set(labels[index])]
        groups += [[i for i in free if self._parsed[i].key in names] for names in ROLES[role]]
        found = next(filter(None, groups), [])
        if len(found) > 1:
            rivals = " and ".join(repr(self.headers[index]) for index in found)
            raise InputError(
                f"{self.name}: {rivals} could each be the {role} column; "
                f"name one (--column {role}=NAME, or columns=)"
            )
        return found[0] if found else None

    def need(self, role: str, taken: Collection[int | None] = ()) -> int:
        """`find`, for a column that must be there."""
        if (column := self.find(role, taken)) is None:
            raise InputError(
                f"{self.name} has no {role} column among {self.listing()}; "
                f"rename one, or name it (--column {role}=NAME, or columns=)"
            )
        return column

    def text(self, column: int, role: str) -> list[str]:
        """Names, exactly as written. None may be empty."""
        if "" in (cells := self.columns[column]):
            raise InputError(f"{self.place(column, cells.index(''))}: the {role} is missing")
        self.note(f"{role} is column {self.headers[column]!r}")
        return cells

    def unit(self, column: int, role: str, units: Mapping[str, float]) -> str | None:
        """The column's unit, from the hints or its header; None if neither gives one."""
        header = self._parsed[column]
        stated = fold(self.hints.units.get(role, header.unit))
        words = [word for word in re.split(r"[\s,;]+", stated) if word]
        for candidate in ("".join(words), *words):
            if candidate in units:
                return candidate
        if set(words) <= vocabulary.REMARKS:
            return header.key if units is DAYS and header.key in DAYS else None
        raise InputError(
            f"{self.name}, column {self.headers[column]!r}: the unit {stated!r} is not one for "
            f"{role}; use one of {', '.join(units)} (--unit {role}=UNIT, or units=)"
        )

    def numbers(self, column: int) -> Array:
        """The column as written, with NaN for an empty cell."""
        values, mark = parse_numbers(
            self.columns[column],
            lambda index: self.place(column, index),
            self.mark_elsewhere,
            self.hints.decimal if self._separator else None,
        )
        if mark == ",":
            self.note("the decimal mark is a comma")
        return values

    def mark_elsewhere(self, sign: str) -> str | None:
        # A workbook stores numbers, and a comma-separated file has decimal points.
        if sign == "." and self._separator in ("", ","):
            return "."
        proven = set().union(*(proven_marks(column) for column in self.columns))
        return self.hints.decimal or (proven.pop() if len(proven) == 1 else None)

    def quantity(
        self, column: int, role: str, units: Mapping[str, float], default: str | None
    ) -> Array:
        """The column in the base unit of `units`. Without a `default`, it must state its unit."""
        unit = self.unit(column, role, units)
        if not (unit or default):
            raise InputError(
                f"{self.name}, column {self.headers[column]!r} states no unit; add one of "
                f"{', '.join(units)} to the header (or --unit {role}=UNIT, or units=)"
            )
        how = f"in {unit}" if unit else f"taken to be in {default}"
        self.note(f"{role} is column {self.headers[column]!r}, {how}")
        return self.numbers(column) * units[unit or default or ""]

    def share(self, column: int, role: str, least: float) -> Array:
        """Fractions from a column of fractions, percentages or g/kg.

        Without a unit, the one reading that puts the largest value from `least` to 1 is taken.
        """
        values, unit = self.numbers(column), self.unit(column, role, FRACTION)
        top = float(np.nanmax(values, initial=0.0))
        if unit is None:
            fits = [u for u in ("fraction", "%", "g/kg") if least <= top * FRACTION[u] <= 1]
            row = int(np.argmax(values == top))
            if len(fits) == 1 and top > 1 and ((values > 0) & (values <= 1)).any():
                row, fits = int(np.argmax((values > 0) & (values <= 1))), ["fraction", "%"]
            if top and len(fits) != 1:
                raise InputError(
                    f"{self.place(column, row)}: cannot tell whether {values[row]:g} is a "
                    "fraction, a percentage or g/kg; put (fraction), (%) or (g/kg) in the "
                    f"header (or --unit {role}=UNIT, or units=)"
                )
            unit = fits[0] if fits else "fraction"
        self.note(f"{role} is column {self.headers[column]!r}, read as {unit}")
        self.require(column, values, 0, 1 / FRACTION[unit], gaps=True)
        return values * FRACTION[unit]

    def require(
        self, column: int, values: Array, low: float, high: float = np.inf, *, gaps: bool = False
    ) -> Array:
        """`values`, if each lies in [low, high] and, unless `gaps` are allowed, is there."""
        bad = (values < low) | (values > high) | (np.isnan(values) & (not gaps))
        if bad.any():
            index = int(bad.argmax())
            if np.isnan(values[index]):
                raise InputError(f"{self.place(column, index)}: the value is missing")
            check(f"{self.place(column, index)}: the value", values[index], low, high)
        return values

    def dates(self, column: int) -> Array:
        """Dates, or a spreadsheet's serial dates, as serial days."""
        cells = self.columns[column]
        if is_number(next((cell for cell in cells if cell.casefold() not in MISSING), "")):
            return self.require(column, self.numbers(column), 10_000, 100_000, gaps=True)
        days, day_first = parse_dates(cells, lambda i: self.place(column, i), self.hints.day_first)
        if day_first is not None:
            self.note(f"dates have the {'day' if day_first else 'month'} first")
        return days

    def times(self) -> tuple[int, Array, bool]:
        """The time column, its values in days, and whether they are dates."""
        date = self.find("date")
        if date is None or "date" not in self.hints.columns:
            column = self.need("day") if date is None else self.find("day")
        else:
            column = None
        clock = self._clock(column)
        if date is not None and (column is None or clock is not None):
            self.note(f"time is the dates in column {self.headers[date]!r}")
            return date, self.dates(date) + (0 if clock is None else clock), True
        assert column is not None
        if clock is not None:
            self.note(f"time is the hours and minutes in column {self.headers[column]!r}")
            return column, clock, False
        if is_date(next(filter(None, self.columns[column]), "")):
            self.note(f"time is the dates in column {self.headers[column]!r}")
            return column, self.dates(column), True
        days = self.require(column, self.quantity(column, "day", DAYS, "d"), 0, gaps=True)
        if np.nanmin(days, initial=np.inf) > 10_000 and np.isfinite(days).any():
            self.note(f"column {self.headers[column]!r} holds a spreadsheet's serial dates")
            return column, days, True
        return column, days, False

    def _clock(self, column: int | None) -> Array | None:
        """Days from a column of h:mm or h:mm:ss; None for any other."""
        if column is None or not _SPAN.fullmatch(next(filter(None, self.columns[column]), "")):
            return None
        days = np.full(len(self.row_numbers), np.nan)
        for index, cell in enumerate(self.columns[column]):
            if match := _SPAN.fullmatch(cell):
                days[index] = (
                    int(match[1]) / 24 + int(match[2]) / 1440 + int(match[3] or 0) / 86_400
                )
            elif cell:
                raise InputError(f"{self.place(column, index)}: {cell!r} is not a time like 14:30")
        return days


def _header_position(rows: list[Row], hints: Hints) -> int:
    """The row with the most known names; failing that, the first one as wide as the data."""
    named = {fold(name) for name in hints.columns.values()}
    widths = [sum(map(bool, row)) for row in rows]
    usual = sorted(widths)[len(widths) // 2]
    scores = []
    for row, width in zip(rows, widths, strict=True):
        words = {cell for cell in row if cell and not cell[0].isdigit()}
        known = sum(parse_header(word).known or fold(word) in named for word in words)
        # "Date: 2025-03-01" above a table is a remark, although it holds a known name.
        remark = width == 2 and known < 2 and (row[0].endswith(":") or is_date(row[1]))
        scores.append((known, width) if known and width > 1 and not remark else (0, 0))
        if len(scores) > 30 + scores.index(max(scores)) and max(scores)[0]:
            break
    first_full = next(i for i, width in enumerate(widths) if width >= max(usual - 1, min(usual, 2)))
    best = scores.index(max(scores))
    # One known word in a row of data ("substrate", "date") does not make it the header.
    above = rows[first_full]
    is_data = first_full < best and scores[best][0] == 1 and widths[best] <= widths[first_full]
    is_data = is_data and not any(is_number(cell) or is_date(cell) for cell in above)
    is_data = is_data and any(is_number(cell) for cell in rows[best])
    return best if scores[best][0] and not is_data else first_full


def _is_unit_row(row: Row) -> bool:
    cells = [fold(cell) for cell in row if cell]
    bracketed = [bool(re.fullmatch(r"[(\[].*[)\]]", cell)) for cell in cells]
    units = [cell in vocabulary.UNITS for cell in cells]
    numbers = any(is_number(cell) or is_date(cell) for cell in cells)
    return not numbers and 2 * sum(map(max, bracketed, units)) >= len(cells)


def _is_footer(row: Row) -> bool:
    first = next(filter(None, row))
    return fold(first).rstrip(":") in _SUMMARIES or first.startswith(("```", "# "))


def open_sheets(path: FilePath, hints: Hints | None = None) -> list[Sheet]:
    """The sheets of a file, with the one that the hints name, if any, first."""
    hints = hints or Hints()
    sheets = read_sheets(Path(path), hints.encoding)
    if hints.sheet and sheets[0].name:
        check_choice("sheet", hints.sheet, [sheet.name for sheet in sheets])
        sheets.sort(key=lambda sheet: sheet.name != hints.sheet)
    return sheets


def read_table(path: FilePath, hints: Hints | None = None) -> Table:
    """The table in a text file, or in a workbook's first sheet of data."""
    hints = hints or Hints()
    return first_table(Path(path).name, open_sheets(path, hints), hints)


def first_table(file_name: str, sheets: list[Sheet], hints: Hints) -> Table:
    """The first of `sheets` with rows of numbers, so that a cover sheet is passed over."""

    def has_data(sheet: Sheet) -> bool:
        return sum(any(map(is_number, row)) for row in sheet.rows[:200]) > 1

    chosen = (
        sheets[0] if hints.sheet or not sheets[1:] else next(filter(has_data, sheets), sheets[0])
    )
    table = Table(file_name, chosen, hints)
    if others := [repr(sheet.name) for sheet in sheets if sheet is not chosen]:
        table.note(f"not read: sheet {', '.join(others)}")
    return table


def check_hinted_columns(hints: Hints, tables: Collection[Table]) -> None:
    """A column named outright must exist, or a misspelling would pass unnoticed."""
    for role, name in hints.columns.items():
        headers = [header for table in tables for header in table.headers]
        if not any(fold(name) in (fold(h), fold(parse_header(h).label)) for h in headers):
            listing = "; ".join(table.listing() for table in tables)
            raise InputError(f"there is no column {name!r} for {role}; the columns are {listing}")
