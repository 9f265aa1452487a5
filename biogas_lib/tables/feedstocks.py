"""A table of feedstocks, one to a row."""

import math
from typing import Any, NamedTuple

import numpy as np

from biogas_lib._checks import Array, InputError
from biogas_lib.chemistry import Composition, Feedstock
from biogas_lib.tables.table import FilePath, Hints, Table, check_hinted_columns, read_table
from biogas_lib.tables.vocabulary import FRACTION, GRAMS, KG_PER_M3

_ELEMENTS = ("c", "h", "o", "n", "s")
# A share without a unit is read so that its largest value is at least this; 0 demands a unit.
_SHARES = {
    "total_solids": 0.011,
    "moisture": 0.101,
    "degradable": 0.101,
    **dict.fromkeys(("soluble_vs", "soluble_ash", "soluble_p", "soluble_k"), 0.0101),
    **dict.fromkeys(("p2o5", "k2o", "sodium", "ammonia_n"), 0.0),
}
_MONEY = ("cost_per_tonne", "avoided_disposal_per_dry_tonne")


class Feedstocks(NamedTuple):
    """Feedstocks by name, and `notes` on how the file was understood."""

    feedstocks: dict[str, Feedstock]
    notes: tuple[str, ...]


def read_feedstocks(path: FilePath, hints: Hints | None = None) -> Feedstocks:
    """Read a name, an ultimate analysis of the dry matter and the total solids or moisture.

    Any other field of `Feedstock` may have a column too; an empty cell takes its default.
    """
    table = read_table(path, hints)
    check_hinted_columns(table.hints, [table])
    name_column, source = table.need("name"), table.find("source")
    if table.find("moisture") is None:
        table.need("total_solids")
    columns = _analysis(table)
    for role, least in _SHARES.items():
        if (column := table.find(role)) is not None:
            columns[role] = table.share(column, role, least)
    for role, units, default, factor in (
        ("density", KG_PER_M3, "kg/m3", 1.0),
        ("available", GRAMS | {f"{unit}/d": g for unit, g in GRAMS.items()}, "kg", 1e-3),
        ("distance_km", {"km": 1.0}, "km", 1.0),
    ):
        if (column := table.find(role)) is not None:
            columns[role] = table.quantity(column, role, units, default) * factor
    for role in _MONEY:
        if (column := table.find(role)) is not None:
            table.note(f"{role} is column {table.headers[column]!r}")
            columns[role] = table.numbers(column)

    feedstocks: dict[str, Feedstock] = {}
    for index, name in enumerate(table.text(name_column, "name")):
        row: dict[str, Any] = {
            r: float(v[index]) for r, v in columns.items() if v[index] == v[index]
        }
        row["source"] = "" if source is None else table.columns[source][index]
        try:
            if name in feedstocks:
                raise InputError(f"{name!r} is listed twice")
            feedstocks[name] = _feedstock(name, row)
        except InputError as error:
            raise InputError(f"{table.name}, row {table.row_numbers[index]}: {error}") from None
    return Feedstocks(feedstocks, tuple(table.notes))


def _analysis(table: Table) -> dict[str, Array]:
    """Elements and ash in percent. Those without a unit share carbon's, which is unmistakable."""
    carbon = table.need("c")
    written = table.require(carbon, table.numbers(carbon), 0)
    factor = float(table.share(carbon, "c", least=0.101).max() / (written.max() or 1.0))
    table.require(table.need("h"), table.numbers(table.need("h")), 0)
    columns = {}
    for role in (*_ELEMENTS, "ash"):
        if (column := table.find(role)) is not None:
            unit = table.unit(column, role, FRACTION)
            values = table.require(column, table.numbers(column), 0, gaps=True)
            columns[role] = np.round(100 * values * (FRACTION[unit] if unit else factor), 12)
    return columns


def _feedstock(name: str, row: dict[str, Any]) -> Feedstock:
    solids, moisture = row.pop("total_solids", None), row.pop("moisture", None)
    if solids is None and moisture is None:
        raise InputError("the total solids are missing")
    if (
        solids is not None
        and moisture is not None
        and not math.isclose(solids + moisture, 1, abs_tol=0.005)
    ):
        raise InputError(f"total solids and moisture add up to {solids + moisture:.1%}, not 100 %")
    analysis = {role: row.pop(role) for role in (*_ELEMENTS, "ash") if role in row}
    wet = moisture if solids is None else 1 - solids
    return Feedstock(name, Composition.from_ultimate(**analysis, moisture=100 * wet), **row)
