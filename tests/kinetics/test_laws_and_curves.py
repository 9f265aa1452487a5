import math

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

from biogas_lib import InputError, kinetics
from biogas_lib.kinetics import FirstOrder, Gompertz, Monod, NthOrder


@pytest.mark.parametrize("order", [0, 0.5, 0.994, 1, 1.3, 2])
def test_the_closed_form_solves_its_rate_law(order):
    law, times = NthOrder(0.3, order), np.linspace(0, 4, 9)
    solved = solve_ivp(
        lambda _, a: -0.3 * a**order, (0, 4), [2], t_eval=times, rtol=1e-10, atol=1e-12
    )
    assert law.remaining(2, times) == approx(solved.y[0], rel=1e-7)
    assert law.remaining(2, law.half_life(2)) == approx(1)
    assert law.gas_volume(2, times) == approx(22.414 * (2 - solved.y[0]), rel=1e-4)
    assert law.gas_rate(2, times) == approx(22.414 * 0.3 * solved.y[0] ** order, rel=1e-4)


@pytest.mark.parametrize("gap", [1e-9, -1e-9, 1e-15, -2e-16])
def test_an_order_beside_one_keeps_its_digits(gap):
    law = NthOrder(0.3, 1 + gap)
    assert law.remaining(2, 5) == approx(2 * math.exp(-1.5), rel=1e-8)
    assert law.half_life(2) == approx(math.log(2) / 0.3, rel=1e-8)


def test_nothing_happens_after_depletion():
    law = NthOrder(0.5, 0)
    assert law.depletion_time(2) == 4
    assert law.remaining(2, [4, 9]).tolist() == [0, 0]
    assert law.gas_rate(2, 9) == 0
    assert FirstOrder(1).depletion_time(2) == math.inf


def test_monod_is_half_its_most_at_the_half_saturation():
    assert Monod(4, 0.7)(0.7) == approx(2)


@pytest.mark.parametrize("curve", [kinetics.gompertz, kinetics.logistic])
def test_the_steepest_tangent_has_the_max_rate_and_meets_zero_at_the_lag(curve):
    days = np.linspace(0, 30, 30_001)
    values = curve(days, 350, 30, 3)
    slopes = np.gradient(values, days)
    steepest = slopes.argmax()
    assert slopes[steepest] == approx(30, rel=1e-6)
    assert days[steepest] - values[steepest] / 30 == approx(3, abs=1e-3)


def test_the_other_curves_at_known_points():
    assert kinetics.first_order_lag([1, 2 + math.log(2)], 100, 1, 2) == approx([0, 50])
    assert kinetics.two_pool(math.log(2), 100, 0.4, 2, 1) == approx(40 * 0.75 + 60 * 0.5)
    assert kinetics.cone([0, 4, 8], 100, 0.25, 2) == approx([0, 50, 80])
    assert kinetics.nth_order(3, 100, 1, 2) == approx(75)


def test_the_gompertz_rate_law_retraces_its_curve():
    law, start = Gompertz(350, 30, 3, feed=8), float(kinetics.gompertz(0, 350, 30, 3))
    days = np.array([2.0, 6, 12])
    left = solve_ivp(lambda _, c: -law(c), (0, 12), [8], t_eval=days, rtol=1e-10, atol=1e-12).y[0]
    assert start + (350 - start) * (1 - left / 8) == approx(kinetics.gompertz(days, 350, 30, 3))
    assert [law.time_to(c) for c in left] == approx(days)


def test_bad_input():
    with pytest.raises(InputError, match=r"k is -1.*above 0"):
        FirstOrder(-1)
    with pytest.raises(InputError, match=r"days\[1\] is -2"):
        kinetics.gompertz([0, -2], 350, 30, 3)
