"""A batch test from a lab's files: readings, setup and gas composition become methane curves."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from biogas_lib import lab
from biogas_lib._checks import Array, InputError, check_choice
from biogas_lib.tables.bottle_setup import Setup, ampts_setup, read_setup
from biogas_lib.tables.conversion import METHODS, Converter
from biogas_lib.tables.gas_shares import inline_shares, methane_share, read_shares, shares_for
from biogas_lib.tables.readings import (
    Log,
    long_logs,
    refuse_repeats,
    start_date,
    wide_columns,
    wide_log,
)
from biogas_lib.tables.table import (
    FilePath,
    Hints,
    Table,
    check_hinted_columns,
    first_table,
    open_sheets,
)
from biogas_lib.tables.vocabulary import (
    CELSIUS,
    FRACTION,
    GRAMS,
    KILOPASCALS,
    MILLILITRES,
    fold,
    parse_header,
)

_SHEETS = {"setup": ("setup", "bottles"), "composition": ("composition", "comp")}


def read_batch_test(
    readings: FilePath,
    setup: FilePath | None = None,
    composition: FilePath | None = None,
    *,
    method: str | None = None,
    interval: bool = False,
    temperature_c: float | None = None,
    pressure_kpa: float | None = None,
    headspace_temperature_c: float | None = None,
    headspace_pressure_kpa: float | None = None,
    hints: Hints | None = None,
) -> lab.BatchTest:
    """Read a batch test, and convert its readings to cumulative dry standard methane.

    `method` ("volumetric", "manometric", "gravimetric" or "gas_density") follows from the
    columns unless it is given. Volumes are running totals, or the gas since the last reading
    with `interval`. `temperature_c` and the absolute `pressure_kpa` are those at which volumes
    were read (without them, volumes are already standard), or a manometric bottle's temperature
    and the ambient pressure. The mass methods need the headspace's conditions at venting.
    The result's `notes` say how everything was understood.
    """
    hints = hints or Hints()
    tables = _open(readings, {"setup": setup, "composition": composition}, hints)
    table = tables["readings"]
    time, times, dated = table.times()
    setups, logs = _bottles(tables, time, times)
    roles = {role for log in logs.values() for role in log.values}
    has_shares = "composition" in tables or "ch4" in roles
    if has_shares and "is_methane" in roles:
        raise InputError(f"{table.name} holds methane already, so it takes no composition")
    method = _method(table, method, roles, has_shares)

    starts = dict.fromkeys(logs, 0.0)
    for name in logs if dated else ():
        given = setups[name].start
        starts[name] = start_date(table, logs, name, METHODS[method]) if np.isnan(given) else given
    for name, log in logs.items():
        log.times = log.times - starts[name]
    shares = inline_shares(logs)
    if "composition" in tables:
        shares = read_shares(tables["composition"], logs, starts if dated else None)

    converter = Converter(
        table,
        method,
        interval,
        temperature_c,
        pressure_kpa,
        headspace_temperature_c,
        headspace_pressure_kpa,
    )
    table.note(converter.describe(roles, has_shares))
    bottles = []
    for name, log in logs.items():
        needed = has_shares and method != "gas_density"
        own = shares_for(name, shares, setups, table) if needed else None
        bottles.append(converter.bottle(name, setups[name], log, own))
    return lab.BatchTest(tuple(bottles), tuple(n for t in tables.values() for n in t.notes))


def _open(
    readings: FilePath, others: Mapping[str, FilePath | None], hints: Hints
) -> dict[str, Table]:
    """The tables by purpose. A workbook may hold them all, on sheets named for them."""
    sheets, name = open_sheets(readings, hints), Path(readings).name
    unpinned = replace(hints, sheet=None)
    tables = {}
    for purpose, path in others.items():
        source = sheets if path is None else open_sheets(path, unpinned)
        named = [sheet for sheet in source if fold(sheet.name) in _SHEETS[purpose]]
        if path is not None:
            tables[purpose] = first_table(Path(path).name, named or source, unpinned)
        elif named and sum(map(any, named[0].rows)) > 1:
            tables[purpose] = Table(name, named[0], unpinned)
    rest = [s for s in sheets if not any(fold(s.name) in names for names in _SHEETS.values())]
    tables = {"readings": first_table(name, rest or sheets, hints), **tables}
    check_hinted_columns(hints, tables.values())
    return tables


def _bottles(
    tables: Mapping[str, Table], time: int, times: Array
) -> tuple[dict[str, Setup], dict[str, Log]]:
    table = tables["readings"]
    report, bottle = ampts_setup(table), table.find("bottle")
    if "setup" in tables:
        setups = read_setup(tables["setup"])
    elif report:
        setups = report[0]
    elif bottle is not None and table.find("vs") is not None:
        setups = read_setup(table, repeats=True)
    else:
        raise InputError(
            f"{table.name} does not say what is in each bottle; give a setup file with the "
            "columns bottle, substrate, inoculum and vs"
        )
    # In a table with a column for each bottle, one may be called "sample" or "reactor".
    if bottle is not None and fold(table.headers[bottle]) not in map(fold, setups):
        logs = long_logs(table, bottle, time, times, _long_values(table))
    else:
        logs = {}
        for name, column in (report[1] if report else wide_columns(table, time, setups)).items():
            unit = table.unit(column, "volume", MILLILITRES)
            table.note(f"one column a bottle, {f'in {unit}' if unit else 'taken to be in ml'}")
            volumes = table.numbers(column) * MILLILITRES[unit or "ml"]
            logs[name] = wide_log(table, time, times, "volume", volumes)
    if not logs:
        table.need("bottle")
    logs = _matched(table, logs, setups)
    if idle := [repr(name) for name in setups if name not in logs]:
        table.note(f"no readings for bottle {', '.join(idle)}")
    return setups, logs


def _matched(table: Table, logs: dict[str, Log], setups: Mapping[str, Setup]) -> dict[str, Log]:
    """The logs under the setup's spelling of their names."""
    spelling = {fold(name): name for name in setups}
    matched: dict[str, Log] = {}
    for name, log in logs.items():
        known = name if name in setups else spelling.get(fold(name))
        if known is None or known in matched:
            row = table.row_numbers[log.rows.min()] if len(log.rows) else "?"
            raise InputError(
                f"{table.name}, row {row}: bottle {name!r} is not in the setup, whose bottles "
                f"are {', '.join(map(repr, list(setups)[:20]))}"
            )
        refuse_repeats(table, name, log)
        matched[known] = log
    return matched


def _long_values(table: Table) -> dict[str, Array]:
    values, volume = {}, table.find("volume")
    for role, units, default in (
        ("pressure", KILOPASCALS, None),
        ("temperature", CELSIUS, "°c"),
        ("mass", GRAMS, "g"),
        ("mass_before", GRAMS, "g"),
    ):
        if (column := table.find(role)) is not None:
            values[role] = table.quantity(column, role, units, default)
    share = table.find("ch4")
    if volume is None and (methane := table.find("methane")) is not None:
        # A lone "ch4" is a volume, unless its unit or another reading makes it a share.
        unit = parse_header(table.headers[methane]).unit
        others = values.keys() & {"pressure", "mass"}
        if methane != share or unit in MILLILITRES or not (others or unit in FRACTION):
            volume, share = methane, None
            values["is_methane"] = np.full(len(table.row_numbers), np.nan)
    if volume is not None:
        values["volume"] = table.quantity(volume, "volume", MILLILITRES, "ml")
    if share is not None:
        values["ch4"] = methane_share(table, share)
    if not values.keys() & set(METHODS.values()):
        table.need("volume")
    return values


def _method(table: Table, method: str | None, roles: set[str], has_shares: bool) -> str:
    if method is None:
        if "volume" in roles:
            by_density = "mass" in roles and not has_shares and "is_methane" not in roles
            method = "gas_density" if by_density else "volumetric"
        else:
            method = "manometric" if "pressure" in roles else "gravimetric"
    check_choice("method", method, METHODS)
    for role in {METHODS[method], *(["mass"] if method == "gas_density" else [])} - roles:
        raise InputError(f"the {method} method needs a {role} column, and {table.name} has none")
    if method in ("manometric", "gravimetric") and not has_shares:
        raise InputError(f"the {method} method needs the gas composition: a ch4 column or file")
    return method
