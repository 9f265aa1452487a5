from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import differential_evolution

from biogas_lib import InputError, fit_curve, kinetics
from biogas_lib.fitting import fit_curves, rank_models

DAYS = np.arange(0, 31, 2.0)
TRUTH = {
    "first_order": (300, 0.2),
    "first_order_lag": (300, 0.2, 3.3),
    "two_pool": (300, 0.6, 0.9, 0.1),
    "gompertz": (350, 30, 3),
    "logistic": (350, 30, 3),
    "cone": (300, 0.2, 2.5),
    "nth_order": (300, 0.3, 1.4),
}


def noisy(clean, seed):
    steps = np.diff(clean, prepend=0) + np.random.default_rng(seed).normal(0, 2, len(clean))
    return np.cumsum(steps)


@pytest.mark.parametrize("model", TRUTH)
def test_exact_data_give_their_parameters_and_their_model(model):
    best = rank_models(DAYS, getattr(kinetics, model)(DAYS, *TRUTH[model]))[0]
    assert (best.model, best.success, best.warnings) == (model, True, ())
    assert list(best.parameters.values()) == approx(TRUTH[model], rel=1e-5)


@pytest.mark.parametrize("model", ["gompertz", "first_order_lag", "logistic"])
def test_lag_free_data_give_a_lag_of_exactly_zero(model):
    assert fit_curve(DAYS, kinetics.first_order(DAYS, 300, 0.2), model).parameters["lag"] == 0


def test_units_and_row_order_do_not_matter():
    values = noisy(kinetics.gompertz(DAYS, 350, 30, 3), 1)
    plain, order = fit_curve(DAYS, values), np.random.default_rng(0).permutation(len(DAYS))
    scaled = fit_curve(24 * DAYS[order], 1e-6 * values[order])
    factors = np.array([1e-6, 1e-6 / 24, 24])
    assert list(scaled.parameters.values()) == approx(
        factors * list(plain.parameters.values()), rel=1e-5
    )
    assert scaled.intervals()["lag"] == approx(24 * np.array(plain.intervals()["lag"]), rel=1e-3)


@pytest.mark.parametrize("seed", range(4))
def test_a_global_optimiser_finds_nothing_better(seed):
    days = np.array([0, 1, 2, 3, 4, 6, 9, 14, 21, 35, 60, 120, 196.0])
    values = noisy(kinetics.two_pool(days, 400, 0.3 + 0.15 * seed, 0.6, 0.03), seed)

    def sse(p):
        return ((kinetics.gompertz(days[:, None], *p) - values[:, None]) ** 2).sum(axis=0)

    bounds = [(50, 900), (0.1, 400), (0, 30)]
    peer = differential_evolution(
        sse, bounds, seed=0, vectorized=True, updating="deferred", tol=1e-6, polish=False
    )
    assert fit_curve(days, values).sse <= peer.fun * (1 + 1e-6)


def test_intervals_and_bands_cover_a_random_walk():
    clean = kinetics.first_order(DAYS, 300, 0.2)
    fits = [fit_curve(DAYS, noisy(clean, seed), "first_order") for seed in range(150)]
    ends = np.array([fit.intervals()["potential"] for fit in fits])
    bands = np.array([fit.band(10) for fit in fits])[:, :, 0]
    # 150 draws put three standard errors of a 95 % coverage at 5 points.
    assert 0.87 <= np.mean((ends[:, 0] <= 300) & (ends[:, 1] >= 300)) < 1
    assert 0.87 <= np.mean((bands[:, 0] <= clean[5]) & (clean[5] <= bands[:, 1])) < 1


@pytest.mark.parametrize("values", [3 * DAYS, np.exp(DAYS / 6), 30 - DAYS, 0 * DAYS + 5])
def test_a_diverged_fit_is_no_success(values):
    fit = fit_curve(DAYS, values, "first_order")
    assert not fit.success
    assert "diverged" in fit.warnings[0]
    with pytest.raises(InputError, match="diverged"):
        fit.rate_law()


def test_warnings():
    early = fit_curve(DAYS, kinetics.first_order(DAYS, 300, 0.03), "first_order")
    assert "not levelled off" in early.warnings[0]
    needless = fit_curve(DAYS, kinetics.first_order(DAYS, 300, 0.2), "two_pool")
    assert "do not determine" in needless.warnings[0]


def test_aicc_follows_its_definition():
    fit = fit_curve(DAYS, noisy(kinetics.first_order(DAYS, 300, 0.2), 0), "first_order")
    assert fit.sse == approx((fit.residuals**2).sum())
    assert fit.aicc == approx(16 * np.log(fit.sse / 16) + 2 * 3 + 2 * 3 * 4 / (16 - 3 - 1))


def test_many_curves_on_an_executor_report_progress():
    curves = {f"k={k}": (DAYS, kinetics.first_order(DAYS, 300, k)) for k in (0.1, 0.3)}
    calls = []
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        fits = fit_curves(curves, "first_order", executor=pool, progress=lambda *c: calls.append(c))
    assert [fit.rate_law().k for fit in fits.values()] == approx([0.1, 0.3])
    assert calls == [(1, 2), (2, 2)]


@pytest.mark.parametrize(
    ("days", "values", "model", "message"),
    [
        ([0, 1, 2], [0, 1, 2], "gompertz", "3 days.*at least 4"),
        (DAYS, DAYS[1:], "gompertz", "same length"),
        (DAYS, 0 * DAYS, "gompertz", "above 0"),
        (DAYS, np.where(DAYS == 4, np.nan, DAYS), "cone", r"methane\[2\] is nan"),
        (DAYS, DAYS, "gomperz", "'gomperz'.*gompertz"),
    ],
)
def test_bad_input(days, values, model, message):
    with pytest.raises(InputError, match=message):
        fit_curve(days, values, model)
