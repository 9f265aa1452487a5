"""The methane share of each bottle's gas over time."""

from collections.abc import Mapping

import numpy as np

from biogas_lib._checks import Array, InputError
from biogas_lib.tables.bottle_setup import Setup
from biogas_lib.tables.readings import Log, long_logs, wide_columns, wide_log
from biogas_lib.tables.table import Table
from biogas_lib.tables.vocabulary import fold, parse_header

Shares = tuple[Array, Array]  # days, and the fraction of methane on each
_LEAST = 0.101  # no test's richest gas is leaner, which tells a fraction from a percentage


def methane_share(table: Table, column: int) -> Array:
    """CH4 as a fraction of CH4 + CO2, which leaves out the flushing gas where CO2 is given."""
    ch4, co2 = table.share(column, "ch4", _LEAST), table.find("co2")
    if co2 is None or parse_header(table.headers[column]).key == "xch4n":
        return ch4
    both = ch4 + table.share(co2, "co2", _LEAST)
    table.note("the methane share is taken as CH4 / (CH4 + CO2)")
    return np.where(both > 0, ch4 / np.where(both > 0, both, 1.0), ch4)


def inline_shares(logs: Mapping[str, Log]) -> dict[str, Shares]:
    """The shares that stand in the logs. A 0 on day 0 only says that there is no gas yet."""
    shares = {}
    for name, log in logs.items():
        if (ch4 := log.values.get("ch4")) is not None:
            known = ~np.isnan(ch4) & ((ch4 > 0) | (log.times > 0))
            if known.any():
                days, group = np.unique(log.times[known], return_inverse=True)
                shares[name] = days, np.bincount(group, ch4[known]) / np.bincount(group)
    return shares


def read_shares(
    table: Table, bottles: Mapping[str, Log], starts: Mapping[str, float] | None
) -> dict[str, Shares]:
    """The shares in a composition table. `starts` holds each bottle's start date, if known."""
    bottle = table.find("bottle")
    if bottle is not None and table.find("day") is None and table.find("date") is None:
        table.note("there is no time column, so each bottle has one composition")
        time, times, dated = bottle, np.ones(len(table.row_numbers)), False
    else:
        time, times, dated = table.times()
    if bottle is not None:
        ch4 = methane_share(table, table.need("ch4"))
        logs = long_logs(table, bottle, time, times, {"ch4": ch4})
    else:
        logs = {
            name: wide_log(table, time, times, "ch4", table.share(column, "ch4", _LEAST))
            for name, column in wide_columns(table, time, bottles).items()
        }
    if dated and starts is None:
        raise InputError(f"{table.name} has dates but the readings have days; use the same in both")
    spelling = {fold(name): name for name in bottles}
    matched = {}
    for name, log in logs.items():
        if (known := name if name in bottles else spelling.get(fold(name))) is None:
            table.note(f"bottle {name!r} has no readings, so its composition is not used")
            continue
        log.times = log.times - (starts[known] if dated and starts else 0.0)
        matched[known] = log
    return inline_shares(matched)


def shares_for(
    name: str, shares: Mapping[str, Shares], setups: Mapping[str, Setup], table: Table
) -> Shares:
    """A bottle's own shares; failing that, the mean of its replicates'."""
    if name in shares:
        return shares[name]
    substrate = setups[name].substrate
    others = [own for other, own in shares.items() if setups[other].substrate == substrate]
    if not others:
        raise InputError(f"no bottle of {substrate!r} has a gas composition, so {name!r} has none")
    table.note(f"bottle {name!r} has no composition, so it takes the mean of its replicates'")
    days = np.unique(np.concatenate([own[0] for own in others]))
    return days, np.mean([np.interp(days, *own) for own in others], axis=0)
