"""Covariances, information criteria and quantiles for least-squares fits."""

import math

import numpy as np
from scipy.linalg import cho_solve_banded, cholesky_banded
from scipy.special import fdtri, stdtrit

from biogas_lib._checks import Array, check

_WALK_SHARES = (0.0, 0.003, 0.02, 0.1, 0.3, 0.6, 0.9, 0.99)


def t_quantile(level: float, freedom: float) -> float:
    """The half-width of a two-sided interval, in standard errors."""
    return float(stdtrit(freedom, (1 + check("level", level, 0, 1, above=True, below=True)) / 2))


def joint_radius(level: float, freedom: float) -> float:
    """The radius of a joint region for two parameters, in standard errors."""
    return math.sqrt(2 * fdtri(2, freedom, check("level", level, 0, 1, above=True, below=True)))


def aicc(sse: float, points: int, parameters: int) -> float:
    """Akaike's criterion for small samples; the error variance counts as a parameter."""
    k = parameters + 1
    if points <= k + 1:
        return math.inf
    return points * math.log(max(sse, 1e-300) / points) + 2 * k * points / (points - k - 1)


def pseudo_inverse(jacobian: Array) -> Array:
    """(JᵀJ)⁻¹Jᵀ. A direction that the data cannot see gets a huge entry, not a zero."""
    lengths = np.linalg.norm(jacobian, axis=0)
    lengths[lengths == 0] = 1.0
    u, singular, vt = np.linalg.svd(jacobian / lengths, full_matrices=False)
    return np.asarray((vt.T / np.maximum(singular, 1e-12)) @ u.T / lengths[:, None])


def cumulative_covariance(jacobian: Array, residuals: Array, days: Array, fitted: Array) -> Array:
    """The covariance of a least-squares fit to a running total.

    An error in one increment stays in every later total, so the errors are taken as reading
    noise plus a random walk. The walk may pace itself by time, by the gas made, or by that gas
    squared (a constant relative error). Each mixture is weighted by its restricted likelihood.
    Differencing makes every covariance tridiagonal, so the cost is linear in the readings.
    """
    count, freedom = len(days), len(days) - jacobian.shape[1]
    # The parameters' error, as weights on the errors of the increments.
    weights = np.cumsum(pseudo_inverse(jacobian)[:, ::-1], axis=1)[:, ::-1]
    basis = np.linalg.svd(jacobian / (np.linalg.norm(jacobian, axis=0) + 1e-300), False)[0]
    steps = np.diff(np.column_stack([basis, residuals]), axis=0, prepend=0.0)
    gas = np.abs(np.diff(fitted, prepend=0.0))
    noise = np.append(1.0, np.full(count - 1, 2.0))
    scores, covariances = [], []
    for clock in (np.diff(days, prepend=0.0), gas, gas**2):
        for share in _WALK_SHARES:
            diagonal = (1 - share) * noise + share * clock / (clock.mean() or 1.0)
            factor = cholesky_banded([np.full(count, share - 1), diagonal], check_finite=False)
            gram = steps.T @ cho_solve_banded((factor, False), steps, check_finite=False)
            inner, coupling = gram[:-1, :-1], gram[:-1, -1]
            left = max(gram[-1, -1] - coupling @ np.linalg.solve(inner, coupling), 1e-300)
            volume = 2 * np.log(factor[1]).sum() + np.linalg.slogdet(inner)[1]
            scores.append(-(volume + freedom * math.log(left)) / 2)
            neighbours = (share - 1) * weights[:, 1:] @ weights[:, :-1].T
            spread = (weights * diagonal) @ weights.T + neighbours + neighbours.T
            covariances.append(left / freedom * spread)
    belief = np.exp(np.array(scores) - max(scores))
    return np.tensordot(belief / belief.sum(), covariances, axes=1)
