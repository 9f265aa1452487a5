"""Curves to fit: cumulative gas, or acid and methane together."""

import re
from typing import NamedTuple

import numpy as np

from biogas_lib._checks import Array, InputError
from biogas_lib.fitting import Series
from biogas_lib.tables.bottle_setup import ampts_setup
from biogas_lib.tables.readings import Log, long_logs, start_date, wide_columns, wide_log
from biogas_lib.tables.table import FilePath, Hints, Table, check_hinted_columns, read_table
from biogas_lib.tables.vocabulary import (
    DAYS,
    GRAMS_PER_LITRE,
    MILLILITRES,
    ROLES,
    fold,
    parse_header,
)


class Curves(NamedTuple):
    """(days, values) by name, and `notes` on how the file was understood."""

    curves: dict[str, tuple[Array, Array]]
    notes: tuple[str, ...]


class AcidAndMethane(NamedTuple):
    """`acid` in g/L and `methane` in L per litre a day, and `notes` on how they were read."""

    acid: Series
    methane: Series
    notes: tuple[str, ...]


def read_curves(path: FilePath, hints: Hints | None = None) -> Curves:
    """Cumulative curves, long or one column each. Time becomes days; values keep their unit."""
    table = read_table(path, hints)
    check_hinted_columns(table.hints, [table])
    time, times, dated = table.times()
    roles = ("volume", "methane") if "volume" in table.hints.columns else ("methane", "volume")
    found = (table.find(role) for role in roles)
    value = next((column for column in found if column is not None), None)
    if (volume := table.find("volume")) is not None and _is_share(table, value):
        value = volume
    group = table.find("bottle")
    group = table.find("substrate") if group is None else group
    # Without a column of values, "sample" or "substrate" is one curve's name.
    if (
        value is None
        and group is not None
        and parse_header(table.headers[group]).key in ROLES["bottle"][0]
    ):
        value = table.need("methane")
    if value is not None:
        table.note(f"the curve is column {table.headers[value]!r}")
        if rest := [h for i, h in enumerate(table.headers) if h and i not in (time, group, value)]:
            table.note(f"not fitted: {', '.join(map(repr, rest))}")
        logs = long_logs(table, group, time, times, {"y": table.numbers(value)})
        logs = {
            name or ("volume" if value == volume else "methane"): log for name, log in logs.items()
        }
    else:
        table.note("one column a curve")
        report = ampts_setup(table)
        logs = {
            name: wide_log(table, time, times, "y", table.numbers(column))
            for name, column in (report[1] if report else wide_columns(table, time)).items()
        }
    if not logs:
        table.need("methane")
    curves = {name: _curve(table, logs, name, dated) for name in logs}
    return Curves(curves, tuple(table.notes))


def _is_share(table: Table, column: int | None) -> bool:
    """Beside a volume, a plain "ch4" column is the gas's composition."""
    return column == table.find("ch4") and "methane" not in table.hints.columns


def _curve(table: Table, logs: dict[str, Log], name: str, dated: bool) -> tuple[Array, Array]:
    log = logs[name]
    read = ~np.isnan(log.values["y"])
    if not read.all():
        table.note(f"{name!r} misses {int((~read).sum())} reading(s)")
    start = start_date(table, logs, name, "y") if dated and len(log.rows) else 0.0
    return log.times[read] - start, log.values["y"][read]


def read_acid_and_methane(
    path: FilePath,
    hints: Hints | None = None,
    *,
    volume_l: float | None = None,
    acid_sigma: float | None = None,
    methane_sigma: float | None = None,
) -> AcidAndMethane:
    """A table of day, acid and methane flow, with a gap wherever one was not measured.

    A flow for the whole digester, such as mL/d, needs its liquid `volume_l`. The standard
    deviations are in g/L and L per litre a day. The first date, if there are dates, is day 0.
    """
    table = read_table(path, hints)
    check_hinted_columns(table.hints, [table])
    time, times, dated = table.times()
    acid_column, methane_column = table.need("acid"), table.need("methane")
    acid = table.quantity(acid_column, "acid", GRAMS_PER_LITRE, "g/l")
    table.require(acid_column, acid, 0, gaps=True)
    flows = {f"{v}/{t}": ml / 1000 / d for v, ml in MILLILITRES.items() for t, d in DAYS.items()}
    per_litre = {re.sub("/", "/l/", unit): factor for unit, factor in flows.items()}
    per_litre["m3/m3/d"] = 1.0
    stated = fold(
        table.hints.units.get("methane", parse_header(table.headers[methane_column]).unit)
    )
    if stated.replace(" ", "") in flows:
        if volume_l is None or not volume_l > 0:
            raise InputError(
                f"{table.name}: methane in {stated} is for the whole digester, so volume_l must "
                f"be above 0; it is {volume_l}"
            )
        methane = table.quantity(methane_column, "methane", flows, None) / volume_l
    else:
        short = {
            unit: per_litre[unit] for unit in ("l/l/d", "ml/l/d", "l/l/h", "ml/l/h", "m3/m3/d")
        }
        units = per_litre if stated.replace(" ", "") in per_litre else short
        methane = table.quantity(methane_column, "methane", units, "l/l/d")
    log = long_logs(table, None, time, times, {"acid": acid, "methane": methane})[""]
    days = log.times - (log.times[0] if dated else 0.0)
    counts = (int(np.isfinite(values).sum()) for values in (acid, methane))
    table.note("there are {} values of acid and {} of methane".format(*counts))
    if dated:
        table.note("the first date is day 0")
    return AcidAndMethane(
        Series(days, log.values["acid"], acid_sigma),
        Series(days, log.values["methane"], methane_sigma),
        tuple(table.notes),
    )
