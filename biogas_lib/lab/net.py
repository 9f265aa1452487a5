"""A bottle's methane net of its inoculum's, and the day on which it has run its course."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from biogas_lib._checks import Array
from biogas_lib.lab.bottles import Bottle

_DAILY_SHARE, _QUIET_DAYS = 0.01, 3.0
SLACK = 1e-9  # days; hours and dates do not convert to days exactly


class NetCurve(NamedTuple):
    """mL of methane per g VS on `days`, and the standard error that the blanks add to it."""

    bottle: Bottle
    days: Array
    values: Array
    blank_se: Array

    def at(self, day: float) -> float:
        return float(np.interp(day, self.days, self.values))

    def reaches(self, day: float) -> bool:
        return bool(self.days[-1] >= day - SLACK)


def net_curve(bottle: Bottle, blanks: Sequence[Bottle]) -> NetCurve:
    """(methane − inoculum · the blanks' mean methane per inoculum) / VS, while a blank lasts."""
    if not blanks:
        return NetCurve(bottle, bottle.days, bottle.methane / bottle.vs, np.zeros(len(bottle.days)))
    end = max(blank.days[-1] for blank in blanks)
    days = bottle.days if bottle.days[-1] <= end else np.append(bottle.days[bottle.days < end], end)
    alive = np.array([days <= blank.days[-1] + SLACK for blank in blanks])
    each = np.array([np.interp(days, b.days, b.methane) / b.inoculum for b in blanks])
    count = alive.sum(axis=0)
    mean = (each * alive).sum(axis=0) / count
    variance = ((each - mean) ** 2 * alive).sum(axis=0) / np.maximum(count - 1, 1)
    net = np.interp(days, bottle.days, bottle.methane) - bottle.inoculum * mean
    se = bottle.inoculum * np.sqrt(variance / count)
    return NetCurve(bottle, days, net / bottle.vs, se / bottle.vs)


def rule_day(curve: NetCurve) -> float:
    """The 1 % rule: the day on which the last run of quiet days has lasted three; else infinite.

    A day is quiet if it adds at most 1 % of the total. Readings less than a day apart are judged
    over the 24 hours before them.
    """
    days, values = curve.days, curve.values
    since = np.maximum(np.minimum(days[:-1], days[1:] - 1), 0.0)
    daily = (values[1:] - np.interp(since, days, values)) / (days[1:] - since)
    quiet = (values[1:] > 0) & (daily <= _DAILY_SHARE * values[1:])
    edges = np.flatnonzero(np.diff(quiet, prepend=False, append=False))
    for first, last in reversed(edges.reshape(-1, 2)):
        done = since[first] + _QUIET_DAYS - SLACK
        if days[last] >= done:
            return float(days[np.searchsorted(days, done)])
    return math.inf
