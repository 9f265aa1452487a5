"""What went into each bottle: from a setup table, or from the block of an AMPTS II report."""

import re
from typing import NamedTuple

import numpy as np

from biogas_lib._checks import Array, InputError
from biogas_lib.tables.cells import Row
from biogas_lib.tables.numbers import parse_numbers
from biogas_lib.tables.table import Table
from biogas_lib.tables.vocabulary import FRACTION, GRAMS, MILLILITRES, fold, parse_header


class Setup(NamedTuple):
    substrate: str
    inoculum: float
    vs: float
    vs_se: float = 0.0
    headspace: float = np.nan
    start: float = np.nan


def read_setup(table: Table, *, repeats: bool = False) -> dict[str, Setup]:
    """One entry a bottle. With `repeats`, a bottle may stand in many rows that agree."""
    bottle = table.need("bottle")
    names = table.text(bottle, "bottle")
    substrates = _one_spelling(table.text(table.need("substrate", [bottle]), "substrate"), table)
    column = table.need("inoculum")
    # Only the ratio of two bottles' inoculum matters, so a volume does as well as a mass.
    inoculum = table.quantity(column, "inoculum", GRAMS | MILLILITRES, "g")
    columns = [table.require(column, inoculum, 0), _vs_grams(table)]
    for role, units, unit, absent in (
        ("vs_se", GRAMS, "g", 0.0),
        ("headspace", MILLILITRES, "ml", np.nan),
    ):
        values = np.full(len(names), np.nan)
        if (found := table.find(role)) is not None:
            values = table.require(found, table.quantity(found, role, units, unit), 0, gaps=True)
        columns.append(np.where(np.isnan(values), absent, values))
    start = table.find("start")
    columns.append(np.full(len(names), np.nan) if start is None else table.dates(start))

    setups: dict[str, Setup] = {}
    rows = zip(names, substrates, *(values.tolist() for values in columns), strict=True)
    for index, (name, *fields) in enumerate(rows):
        setup = Setup(*fields)
        if name in setups and not (repeats and setups[name][:3] == setup[:3]):
            raise InputError(f"{table.place(bottle, index)}: bottle {name!r} is set up twice")
        setups.setdefault(name, setup)
    return setups


def _one_spelling(names: list[str], table: Table) -> list[str]:
    first: dict[str, str] = {}
    for name in dict.fromkeys(names):
        if (kept := first.setdefault(fold(name), name)) != name:
            table.note(f"{name!r} is taken to be {kept!r}")
    return [first[fold(name)] for name in names]


def _vs_grams(table: Table) -> Array:
    """Grams of substrate VS, given outright or as a share of the substrate's wet mass."""
    column, wet = table.need("vs"), table.find("substrate_mass")
    header = parse_header(table.headers[column])
    unit = table.unit(column, "vs", GRAMS | FRACTION)
    if re.search(r"\b(ts|dm)\b", fold(table.hints.units.get("vs", header.unit))):
        raise InputError(
            f"{table.name}, column {table.headers[column]!r} is VS per dry matter; "
            "give grams of VS, or VS per wet mass"
        )
    says_mass = unit in GRAMS or (not unit and header.key.startswith(("m", "vsmass", "vsadded")))
    if says_mass or (not unit and wet is None and header.key != "vscontent"):
        grams = table.quantity(column, "vs", GRAMS, "g")
        return table.require(column, np.nan_to_num(grams), 0)
    wet = table.need("substrate_mass")
    mass = np.nan_to_num(table.quantity(wet, "substrate_mass", GRAMS, "g"))
    written = np.nan_to_num(table.numbers(column))
    if not unit and header.key != "vscontent" and (written <= mass).all():
        raise InputError(
            f"{table.place(column, int(written.argmax()))}: beside a substrate mass, "
            f"{written.max():g} could be grams of VS or a share of that mass; put (g), (fraction), "
            "(%) or (g/kg) in the header (or --unit vs=UNIT, or units=)"
        )
    return table.require(wet, mass, 0) * np.nan_to_num(table.share(column, "vs", least=0.005))


def ampts_setup(table: Table) -> tuple[dict[str, Setup], dict[str, int]] | None:
    """The bottles of an AMPTS II report and their volume columns; None for any other table."""
    block = {fold(row[0]): row[1:] for row in table.above}

    def line(start: str) -> Row:
        return next((cells for label, cells in block.items() if label.startswith(start)), ())

    if not (line("name") and line("substrate vs") and line("inoculum vs")):
        return None
    offered = [(fold(parse_header(h).label), column) for column, h in enumerate(table.headers)]
    names, volumes = list(line("name")), list[int]()
    while names and not names[-1]:
        names.pop()
    for name in names:
        # By name, and in order where two flow cells share one.
        label = fold(f"{name} Volume")
        found = [column for text, column in offered if text == label and column not in volumes]
        if not found:
            raise InputError(f"{table.name} has no column {f'{name} Volume'!r} for that flow cell")
        volumes.append(found[0])
    if "cod" in map(fold, line("type of unit")):
        raise InputError(f"{table.name}: amounts are given as COD; potentials here are per g VS")

    def grams(label: str) -> Array:
        cells = [*line(label), *[""] * len(names)][: len(names)]
        return parse_numbers(
            cells,
            lambda index: f"{table.name}, line {label!r}, bottle {index + 1}",
            table.mark_elsewhere,
            table.hints.decimal,
        )[0]

    setups, columns = {}, {}
    amounts = zip(names, volumes, grams("inoculum vs"), grams("substrate vs"), strict=True)
    for cell, (name, column, inoculum, vs) in enumerate(amounts, 1):
        if not any(table.columns[column]) or not (inoculum > 0 or vs > 0):
            table.note(f"flow cell {cell} is unused")
            continue
        bottle = name if name and names.count(name) == 1 else f"{name} (cell {cell})"
        substrate = re.sub(r"[\s_.-]+\d+$", "", name) or bottle
        setups[bottle], columns[bottle] = Setup(substrate, float(inoculum), float(vs)), column
    table.note("an AMPTS II report of standard methane; a name's last number is its replicate")
    return setups, columns
