"""The bottles of a batch test, and how to load one."""

import math
from dataclasses import KW_ONLY, dataclass, field
from typing import NamedTuple

import numpy as np

from biogas_lib._checks import Array, InputError, check, check_array, check_pairs


@dataclass(frozen=True, eq=False)
class Bottle:
    """A bottle's cumulative `methane`, in dry standard mL, on rising `days`.

    `vs` is grams of substrate VS, with its standard error `vs_se`. `inoculum` is in any unit
    that all bottles share. `leaked` is the share of its mass loss that weighing showed as a leak.
    Without a reading on day 0, one of 0 mL is added.
    """

    name: str
    substrate: str
    _: KW_ONLY
    inoculum: float
    vs: float
    days: Array = field(repr=False)
    methane: Array = field(repr=False)
    vs_se: float = 0.0
    leaked: float = 0.0

    def __post_init__(self) -> None:
        for name in ("inoculum", "vs", "vs_se", "leaked"):
            check(f"{name} of bottle {self.name!r}", getattr(self, name))
        days, methane = (
            check_array("days", self.days),
            check_array("methane", self.methane, -math.inf),
        )
        check_pairs("days", days, "methane", methane)
        if not days.any() or (np.diff(days) <= 0).any():
            raise InputError(f"the days of bottle {self.name!r} must rise, and go beyond day 0")
        if days[0] > 0:
            days, methane = np.append(0.0, days), np.append(0.0, methane)
        object.__setattr__(self, "days", days)
        object.__setattr__(self, "methane", methane)


@dataclass(frozen=True)
class BatchTest:
    """All the `bottles` of a test, and `notes` on how its files were understood."""

    bottles: tuple[Bottle, ...]
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        names = [bottle.name for bottle in self.bottles]
        if not names or len(set(names)) < len(names):
            raise InputError(f"the bottles are {names}; give at least one, each with its own name")


class BottlePlan(NamedTuple):
    """What to weigh into one bottle, in g, and the substrate's methane to expect, in mL."""

    substrate_g: float
    inoculum_g: float
    substrate_vs_g: float
    methane_ml: float


def plan_bottle(
    total_g: float,
    *,
    substrate_vs: float,
    inoculum_vs: float,
    ratio: float = 2.0,
    potential: float = 350.0,
) -> BottlePlan:
    """Split `total_g` of liquid so that inoculum VS is `ratio` times substrate VS.

    `substrate_vs` and `inoculum_vs` are g VS per g wet, and `potential` is mL CH4 per g VS.

    >>> plan_bottle(420, substrate_vs=0.2, inoculum_vs=0.02)
    BottlePlan(substrate_g=20.0, inoculum_g=400.0, substrate_vs_g=4.0, methane_ml=1400.0)
    """
    check("substrate_vs", substrate_vs, 0, 1, above=True)
    check("inoculum_vs", inoculum_vs, 0, 1, above=True)
    inoculum_per_g = check("ratio", ratio, above=True) * substrate_vs / inoculum_vs
    substrate = check("total_g", total_g, above=True) / (1 + inoculum_per_g)
    vs = substrate * substrate_vs
    return BottlePlan(substrate, total_g - substrate, vs, vs * check("potential", potential))
