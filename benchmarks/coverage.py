"""How often the confidence intervals of a curve fit hold the truth, on simulated data."""

import numpy as np
from scipy import stats
from scipy.signal import lfilter

from biogas_lib import fit_curve
from biogas_lib.kinetics import gompertz

DAYS, TRUTH, DRAWS = np.arange(1.0, 31), np.array([350, 30, 3]), 400
CLEAN = gompertz(DAYS, *TRUTH)
ERRORS = {
    "independent readings": lambda z: 4 * z,
    "random walk": lambda z: np.cumsum(1.5 * z),
    "5 % of each increment": lambda z: np.cumsum(0.05 * z * np.diff(CLEAN, prepend=0)),
    "AR(1), correlation 0.7": lambda z: lfilter([3], [1, -0.7], z),
}


def _textbook_widths(fit):
    """Half-widths that take the residuals to be independent."""
    best = np.array(list(fit.parameters.values()))
    slopes = np.transpose(
        [gompertz(DAYS, *best + step) - fit.predict(DAYS) for step in 1e-6 * np.eye(3)]
    )
    freedom = len(DAYS) - 3
    variances = np.diag(np.linalg.inv(slopes.T @ slopes)) * 1e-12 * fit.sse / freedom
    return stats.t.ppf(0.975, freedom) * np.sqrt(variances)


def intervals():
    """95 % intervals of Gompertz (potential, max_rate, lag) that cover, of 400 tests each"""
    rng = np.random.default_rng(0)
    for name, errors in ERRORS.items():
        ours, textbook = [], []
        for _ in range(DRAWS):
            fit = fit_curve(DAYS, CLEAN + errors(rng.normal(size=len(DAYS))))
            low, high = np.transpose(list(fit.intervals().values()))
            ours.append((low <= TRUTH) & (high >= TRUTH))
            textbook.append(np.abs(list(fit.parameters.values()) - TRUTH) <= _textbook_widths(fit))
        shares = [" ".join(f"{x:4.0%}" for x in np.mean(hits, axis=0)) for hits in (ours, textbook)]
        print(f"  {name:<28}{shares[0]}   baseline (independent errors) {shares[1]}")
