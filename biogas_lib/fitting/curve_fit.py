"""Fitting a batch curve, with no starting values asked for."""

import math
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from biogas_lib._checks import Array, InputError, check_array, check_choice, check_pairs
from biogas_lib._many import Progress, run_many
from biogas_lib.fitting import _statistics as statistics
from biogas_lib.fitting._lmfit import minimize
from biogas_lib.fitting.curve_models import MODELS, CurveModel
from biogas_lib.kinetics import FirstOrder, Gompertz, NthOrder

_LEVELLED, _DIVERGED = 0.9, 0.1  # the share of the fitted potential that the test has reached


@dataclass(frozen=True, eq=False)
class CurveFit:
    """A fitted curve. `parameters` are in the units of the data, and `warnings` are for people.

    `success` is False if the fit diverged; its numbers then mean nothing.
    """

    model: str
    parameters: dict[str, float]
    sse: float
    success: bool
    warnings: tuple[str, ...]
    days: Array = field(repr=False)
    values: Array = field(repr=False)
    covariance: Array = field(repr=False)

    def predict(self, days: ArrayLike) -> Array:
        """The fitted curve on `days`."""
        return MODELS[self.model].curve(days, **self.parameters)

    @property
    def residuals(self) -> Array:
        """Measured less fitted, in order of `days`."""
        return self.values - self.predict(self.days)

    @property
    def aicc(self) -> float:
        """Akaike's criterion for small samples; among fits to the same data, lower is better."""
        exact = len(self.days) * (1e-9 * self.values.max()) ** 2
        return statistics.aicc(max(self.sse, exact), len(self.days), len(self.parameters))

    def _quantile(self, level: float) -> float:
        return statistics.t_quantile(level, len(self.days) - len(self.parameters))

    def intervals(self, level: float = 0.95) -> dict[str, tuple[float, float]]:
        """Confidence intervals that allow for the autocorrelation of a running total."""
        widths = self._quantile(level) * np.sqrt(np.abs(np.diag(self.covariance)))
        return {
            name: (max(value - width, 0.0), min(value + width, _NATURAL_TOP.get(name, math.inf)))
            for (name, value), width in zip(self.parameters.items(), widths.tolist(), strict=True)
        }

    def band(self, days: ArrayLike, level: float = 0.95) -> tuple[Array, Array]:
        """The lower and upper confidence limits of the curve on `days`."""
        model, t = MODELS[self.model], np.atleast_1d(check_array("days", days))
        units = _units(model, self.days[-1], self.values.max())
        scaled = np.array(list(self.parameters.values())) / units
        slopes = _jacobian(model, t / self.days[-1], scaled) * self.values.max() / units
        variance = np.abs(((slopes @ self.covariance) * slopes).sum(axis=1))
        width = self._quantile(level) * np.sqrt(variance)
        return self.predict(t) - width, self.predict(t) + width

    def rate_law(self) -> NthOrder | Gompertz:
        """The fit as a rate law, per day, for the fraction of degradable matter that is left."""
        if not self.success:
            raise InputError(f"the {self.model} fit diverged, so it gives no rate law")
        check_choice("the model of a rate law", self.model, _RATE_LAWS)
        p = self.parameters
        if self.model == "gompertz":
            return Gompertz(p["potential"], p["max_rate"], p["lag"])
        return NthOrder(p["rate"], p["order"]) if "order" in p else FirstOrder(p["rate"])


_NATURAL_TOP = {"fast_fraction": 1.0}
# A running digester is already adapted to its feed, so a first-order lag does not carry over.
_RATE_LAWS = ("first_order", "first_order_lag", "nth_order", "gompertz")


def fit_curve(days: ArrayLike, methane: ArrayLike, model: str = "gompertz") -> CurveFit:
    """Fit cumulative `methane` (any unit) against `days` by least squares, through lmfit.

    `model` is "first_order", "first_order_lag", "two_pool", "gompertz", "logistic", "cone" or
    "nth_order"; `biogas_lib.kinetics` gives each equation. No parameter goes below 0.

    >>> from biogas_lib.kinetics import gompertz
    >>> days = np.arange(0, 31, 2)
    >>> fit = fit_curve(days, gompertz(days, 350, 30, 3), model="gompertz")
    >>> {name: round(value, 3) for name, value in fit.parameters.items()}
    {'potential': 350.0, 'max_rate': 30.0, 'lag': 3.0}
    """
    spec = MODELS[check_choice("model", model, MODELS)]
    days, values = _sorted_series(days, methane, model)
    t, y = days / days[-1], values / values.max()
    attempts = [_minimise(spec, t, y, start) for start in _starts(spec, t, y)]
    sse, best, converged = _settle_on_zero(spec, t, y, min(attempts, key=lambda a: a[0]))
    if model == "two_pool" and best[2] < best[3]:
        best = np.array([best[0], 1 - best[1], best[3], best[2]])

    fitted, slopes = spec.curve(t, *best), _jacobian(spec, t, best)
    covariance = statistics.cumulative_covariance(slopes, y - fitted, t, fitted)
    reached = fitted[-1] / best[0]
    failure = _failure(converged, reached, sse, y)
    warnings = [f"The fit diverged: {failure}."] if failure else []
    if not failure and reached < _LEVELLED:
        warnings.append(
            f"The curve has not levelled off: the test reached {reached:.0%} of the fitted "
            "potential, so the rest is extrapolated."
        )
    if not failure and (vague := _undetermined(spec, best, covariance, slopes)):
        warnings.append(f"The data do not determine: {', '.join(vague)}.")

    units = _units(spec, days[-1], values.max())
    names = [parameter.name for parameter in spec.parameters]
    return CurveFit(
        model=model,
        parameters=dict(zip(names, (best * units).tolist(), strict=True)),
        sse=float(sse * values.max() ** 2),
        success=not failure,
        warnings=tuple(warnings),
        days=days,
        values=values,
        covariance=covariance * np.outer(units, units),
    )


def rank_models(
    days: ArrayLike, methane: ArrayLike, models: Iterable[str] | None = None
) -> list[CurveFit]:
    """Fit several models, best AICc first and diverged fits last.

    By default, these are all the models that the number of readings can support.
    """
    if models is None:
        count = len(np.unique(check_array("days", days)))
        models = [name for name, spec in MODELS.items() if len(spec.parameters) < count]
    fits = [fit_curve(days, methane, model) for model in models or ["first_order"]]
    return sorted(fits, key=lambda fit: (not fit.success, fit.aicc))


def fit_curves(
    curves: Mapping[str, tuple[ArrayLike, ArrayLike]],
    model: str = "gompertz",
    *,
    executor: Executor | None = None,
    progress: Progress = True,
) -> dict[str, CurveFit]:
    """`fit_curve` for each named (days, methane) pair, on `executor` if one is given.

    `progress` is True for a bar, False for none, or a function of (done, total).
    """
    work = partial(_fit_named, model=check_choice("model", model, MODELS))
    fits = run_many(work, list(curves.items()), executor=executor, progress=progress)
    return dict(zip(curves, fits, strict=True))


def _fit_named(item: tuple[str, tuple[ArrayLike, ArrayLike]], model: str) -> CurveFit:
    try:
        return fit_curve(*item[1], model)
    except InputError as error:
        raise InputError(f"curve {item[0]!r}: {error}") from None


def _sorted_series(days: ArrayLike, methane: ArrayLike, model: str) -> tuple[Array, Array]:
    t, y = check_array("days", days), check_array("methane", methane, -math.inf)
    check_pairs("days", t, "methane", y)
    needed = len(MODELS[model].parameters) + 1
    if len(np.unique(t)) < needed:
        raise InputError(
            f"there are readings on {len(np.unique(t))} days; {model} needs at least {needed}"
        )
    if y.max() <= 0:
        raise InputError(f"the largest reading is {y.max():g}; it must be above 0 to fit a curve")
    order = np.lexsort((y, t))
    return t[order], y[order]


def _units(spec: CurveModel, day: float, amount: float) -> Array:
    return np.array([amount**p.amount_power * day**p.day_power for p in spec.parameters])


def _starts(spec: CurveModel, t: Array, y: Array) -> list[Array]:
    """The best trial shapes, well apart. Each one's height follows by linear least squares."""
    some = np.unique(np.linspace(0, len(t) - 1, 120).astype(int))
    t, y = t[some], y[some]
    grid = np.array(np.meshgrid(*(p.trials for p in spec.parameters))).reshape(
        len(spec.parameters), -1
    )
    shapes = spec.curve(t, *grid[:, :, None])
    heights = np.clip(shapes @ y / ((shapes**2).sum(axis=1) + 1e-300), 1e-3, 50)
    errors = ((heights[:, None] * shapes - y) ** 2).sum(axis=1)
    chosen: list[int] = []
    for index in np.argsort(errors, kind="stable")[:60].tolist():
        apart = all(np.abs(np.log(grid[:, index] / grid[:, i])).max() > 0.4 for i in chosen)
        if apart and len(chosen) < 2 * len(spec.parameters) - 3:
            chosen.append(index)
    return [grid[:, index] * _units(spec, 1.0, heights[index]) for index in chosen]


def _jacobian(spec: CurveModel, t: Array, values: Array) -> Array:
    steps = 1e-7 * np.maximum(values, 1e-2)
    steps[values + steps > [p.high for p in spec.parameters]] *= -1
    trials = values[:, None] + np.column_stack([np.zeros(len(values)), np.diag(steps)])
    curves = spec.curve(t, *trials[:, :, None])
    return np.asarray((curves[1:] - curves[0]).T / steps)


def _minimise(
    spec: CurveModel, t: Array, y: Array, start: Array, fixed: Iterable[int] = ()
) -> tuple[float, Array, bool]:
    free = [index for index in range(len(start)) if index not in fixed]
    parameters = {
        p.name: {"value": start[index], "min": p.low, "max": p.high, "vary": index in free}
        for index, p in enumerate(spec.parameters)
    }
    best, converged = minimize(
        lambda values: spec.curve(t, *values) - y,
        lambda values: _jacobian(spec, t, values)[:, free],
        parameters,
        "least_squares",
        x_scale="jac",
        max_nfev=400,
        ftol=1e-10,
        xtol=1e-10,
        gtol=1e-12,
    )
    return float(((spec.curve(t, *best) - y) ** 2).sum()), best, converged


def _settle_on_zero(
    spec: CurveModel, t: Array, y: Array, attempt: tuple[float, Array, bool]
) -> tuple[float, Array, bool]:
    """The solver only creeps up to a bound, so try a lag or an order of exactly 0."""
    sse, best, _ = attempt
    if spec.parameters[-1].name not in ("lag", "order") or best[-1] > 1e-3:
        return attempt
    on_zero = _minimise(spec, t, y, np.append(best[:-1], 0.0), fixed=[len(best) - 1])
    return on_zero if on_zero[0] <= sse * (1 + 1e-6) + 1e-18 else attempt


def _failure(converged: bool, reached: float, sse: float, y: Array) -> str:
    if reached < _DIVERGED:
        return "the readings show no sign of a plateau, so the potential runs away"
    if sse > 0.5 * ((y - y.mean()) ** 2).sum():
        return "the readings do not rise like a running total, and the curve does not follow them"
    return "" if converged else "the solver did not converge"


def _undetermined(spec: CurveModel, best: Array, covariance: Array, slopes: Array) -> list[str]:
    """Parameters whose interval is wider than they are, or that leave the curve unchanged."""
    widths = statistics.t_quantile(0.95, len(slopes) - len(best)) * np.sqrt(
        np.abs(np.diag(covariance))
    )
    # Even readings good to one part in 100,000 could not tell these apart.
    blind = 1e-5 * np.linalg.norm(statistics.pseudo_inverse(slopes), axis=1)
    # A lag or an order of 0 is a result, so each is judged against a scale of its own.
    scales = [{"lag": 0.25, "order": 1.0}.get(p.name, 0.0) for p in spec.parameters]
    vague = np.maximum(widths, blind) > np.maximum(best, scales)
    return [p.name for p, is_vague in zip(spec.parameters, vague, strict=True) if is_vague]
