"""How uncertain inputs carry through to a result, for any function of named numbers."""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from biogas_lib._checks import Array, InputError, check, check_count
from biogas_lib._many import Progress, run_many

Model = Callable[..., float]
Ranges = Mapping[str, tuple[float, float, float]]


class Swing(NamedTuple):
    """The result with one input `at_low` and `at_high`, and with all at their `likely` values."""

    name: str
    at_low: float
    at_high: float
    likely: float


def _checked(ranges: Ranges) -> Ranges:
    for name, values in ranges.items():
        if len(values) != 3:
            raise InputError(f"the range of {name} is {values}; it must be (low, likely, high)")
        low = check(f"the low value of {name}", values[0], -math.inf)
        high = check(f"the high value of {name}", values[2], low)
        check(f"the likely value of {name}", values[1], low, high)
    return ranges


def monte_carlo(
    model: Model, ranges: Ranges, samples: int = 1000, *, seed: int = 0, progress: Progress = False
) -> Array:
    """`model(**inputs)` for seeded, independent draws from triangular (low, likely, high) ranges.

    The results are in the model's own unit.

    >>> results = monte_carlo(lambda x: x, {"x": (0, 1, 5)}, 4000)
    >>> print(f"{results.mean():.0f}")
    2
    """
    rng, count = np.random.default_rng(seed), check_count("samples", samples)
    draws = {
        name: (rng.triangular(*three, count) if three[0] < three[2] else np.full(count, three[0]))
        for name, three in _checked(ranges).items()
    }

    def sample(index: int) -> float:
        return model(**{name: float(values[index]) for name, values in draws.items()})

    return np.array(run_many(sample, range(count), progress=progress, label="samples"))


def tornado(model: Model, ranges: Ranges) -> list[Swing]:
    """Move one input at a time to each end of its range; the widest swing comes first."""
    likely = {name: values[1] for name, values in _checked(ranges).items()}
    centre = model(**likely)
    swings = [
        Swing(name, model(**{**likely, name: low}), model(**{**likely, name: high}), centre)
        for name, (low, _, high) in ranges.items()
    ]
    return sorted(swings, key=lambda swing: -abs(swing.at_high - swing.at_low))
