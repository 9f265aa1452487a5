"""Rate laws. Calling one with a concentration gives the rate at which that is consumed.

Any consistent units will do; a function of your own works wherever these do.
"""

import math
from dataclasses import KW_ONLY, dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from biogas_lib._checks import Array, check, check_array
from biogas_lib.chemistry.constants import MOLAR_VOLUME
from biogas_lib.kinetics.curves import gompertz, log_fraction_left


@dataclass(frozen=True)
class NthOrder:
    """−dA/dt = k A^order, with k in (unit of A)^(1 − order) per unit of time.

    >>> round(NthOrder(k=0.5, order=2).half_life(initial=4), 3)
    0.5
    """

    k: float
    order: float

    def __post_init__(self) -> None:
        check("k", self.k, above=True)
        check("order", self.order)

    def __call__(self, amount: ArrayLike) -> Array:
        a = check_array("amount", amount)
        return np.where(a > 0, self.k * a**self.order, 0.0)

    def _initial_rate(self, initial: float) -> float:
        return self.k * check("initial", initial, above=True) ** (self.order - 1)

    def _log_left(self, initial: float, time: ArrayLike) -> Array:
        progress = self._initial_rate(initial) * check_array("time", time)
        return log_fraction_left(progress, self.order)

    def remaining(self, initial: float, time: ArrayLike) -> Array:
        """A(t) = (A0^(1−p) − (1−p) k t)^(1/(1−p)), and 0 after depletion."""
        return initial * np.exp(self._log_left(initial, time))

    def half_life(self, initial: float) -> float:
        """The time at which half of `initial` is left."""
        epsilon = 1 - self.order
        progress = -math.expm1(-epsilon * math.log(2)) / epsilon if epsilon else math.log(2)
        return progress / self._initial_rate(initial)

    def depletion_time(self, initial: float) -> float:
        """t_max = A0^(1−p) / ((1−p) k), when nothing is left; infinite for an order ≥ 1."""
        rate = self._initial_rate(initial)
        return 1 / ((1 - self.order) * rate) if self.order < 1 else math.inf

    def gas_volume(
        self, initial: float, time: ArrayLike, *, molar_volume: float = MOLAR_VOLUME
    ) -> Array:
        """Litres of gas by `time` from `initial` moles, one mole of gas for each mole consumed."""
        litres = check("molar_volume", molar_volume, above=True, unit="L/mol") * initial
        return -litres * np.expm1(self._log_left(initial, time))

    def gas_rate(
        self, initial: float, time: ArrayLike, *, molar_volume: float = MOLAR_VOLUME
    ) -> Array:
        """The slope of `gas_volume`, in litres per unit of time."""
        check("molar_volume", molar_volume, above=True, unit="L/mol")
        return molar_volume * self(self.remaining(initial, time))


@dataclass(frozen=True)
class FirstOrder(NthOrder):
    """−dA/dt = k A, with k per unit of time."""

    order: float = field(default=1.0, init=False, repr=False)


@dataclass(frozen=True)
class Monod:
    """−dS/dt = `max_rate` · S / (`half_saturation` + S), for a constant amount of biomass."""

    max_rate: float
    half_saturation: float

    def __post_init__(self) -> None:
        check("max_rate", self.max_rate, above=True)
        check("half_saturation", self.half_saturation, above=True)

    def __call__(self, concentration: ArrayLike) -> Array:
        s = check_array("concentration", concentration)
        return self.max_rate * s / (self.half_saturation + s)


@dataclass(frozen=True)
class Gompertz:
    """The rate law whose batch follows the `gompertz` curve, from the concentration `feed`.

    The curve obeys dy/dt = (R e / P) y ln(P / y). Conversion 0 is its value on day 0, and
    conversion 1 is P. Rates are in the unit of `feed` per day.
    """

    potential: float
    max_rate: float
    lag: float
    _: KW_ONLY
    feed: float = 1.0

    def __post_init__(self) -> None:
        for name in ("potential", "max_rate", "feed"):
            check(name, getattr(self, name), above=True)
        check("lag", self.lag, unit="days")

    @property
    def _pace(self) -> float:
        return self.max_rate * math.e / self.potential

    @property
    def _span(self) -> float:
        return 1 - float(gompertz(0, self.potential, self.max_rate, self.lag)) / self.potential

    def __call__(self, concentration: ArrayLike) -> Array:
        to_come = self._span * check_array("concentration", concentration, 0, self.feed) / self.feed
        logarithm = -np.log1p(-np.where(to_come < 1, to_come, 0.0))
        return self.feed / self._span * self._pace * (1 - to_come) * logarithm

    def time_to(self, concentration: float) -> float:
        """Days for a batch to fall from `feed` to `concentration`.

        In closed form, because a long lag starts at a rate too small to integrate.
        """
        if check("concentration", concentration, 0, self.feed, above=True) == self.feed:
            return 0.0
        to_come = self._span * concentration / self.feed
        return self.lag + (1 - math.log(-math.log1p(-to_come))) / self._pace
