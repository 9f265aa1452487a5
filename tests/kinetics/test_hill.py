import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from biogas_lib import InputError
from biogas_lib.kinetics import HillModel, HillState

MODEL = HillModel(10, 7, 20, 7, 3, 0.5, 4, inhibition="uncompetitive")
START, FEED = HillState(15, 2, 0.3, 0.1), HillState(30, 2)


@pytest.mark.parametrize(
    ("inhibition", "ki", "share"),
    [
        ("none", 4, 2 / 2.5),
        ("linear", 0.1, 0.8 * 2 / 2.5),
        ("exponential", 0.1, math.exp(-0.2) * 2 / 2.5),
        ("competitive", 4, 2 / (0.5 * 1.5 + 2)),
        ("noncompetitive", 4, 2 / 2.5 / 1.5),
        ("uncompetitive", 4, 2 / (0.5 + 2 * 1.5)),
    ],
)
def test_the_patterns_of_eq_14(inhibition, ki, share):
    model = replace(MODEL, inhibition=inhibition, ki=ki)
    assert model.growth(3, 2) == approx((0.334 / 2, 0.334 * share))


def test_growth_runs_backwards_only_on_request():
    linear = replace(MODEL, inhibition="linear", ki=1)
    assert linear.growth(0, 2)[1] == 0
    assert replace(linear, negative_growth=True).growth(0, 2)[1] == approx(-0.334 * 0.8)


def test_without_food_cells_die_at_a_tenth_of_the_top_growth_rate():
    run = replace(MODEL, temperature_c=20).simulate(HillState(0, 0, 1, 2), [10, 0])
    assert run.x2 == approx([2 * math.exp(-0.154), 2])


def test_without_death_eq_29_and_30_hold_and_methane_follows_the_cells():
    model, days = replace(MODEL, death=0), np.linspace(0, 20, 4001)
    run = model.simulate(START, days)
    assert run.s1 == approx(15 - 10 * (run.x1 - 0.3), abs=1e-6)
    assert run.x1 == approx(0.3 + (run.s2 - 2 + 20 * (run.x2 - 0.1)) / 7, abs=1e-6)
    assert np.trapezoid(run.methane, days) == approx(7 * (run.x2[-1] - 0.1), rel=1e-4)
    slope = np.gradient(run.s2, days)[800], np.gradient(run.x2, days)[800]
    assert model.reduced_rate(START)((run.s2[800], run.x2[800])) == approx(slope, rel=1e-4)


def test_working_states_are_the_roots_of_andrews_quadratic():
    needed = 1 / 20 + 0.0334
    roots = sorted(np.roots([needed / 4, needed - 0.334, needed * 0.5]))
    working = [s for s in MODEL.steady_states(FEED, 20) if s.kind == "working"]
    assert [s.state.s2 for s in working] == approx(roots)
    assert [s.stable for s in working] == [True, False]


@pytest.mark.parametrize("retention", [3, 8, 20])
def test_stable_states_come_back_after_an_upset_and_unstable_ones_do_not(retention):
    for steady in MODEL.steady_states(FEED, retention):
        upset = HillState(*np.add(steady.state, 1e-3))
        end = MODEL.simulate(upset, [3000], feed=FEED, retention_days=retention)
        assert np.allclose(np.ravel(end[1:5]), steady.state, atol=1e-4) == steady.stable


def test_washout_and_souring():
    assert [(s.kind, s.stable) for s in MODEL.steady_states(FEED, 3)] == [("washout", True)]
    working = MODEL.steady_states(FEED, 20)[0].state
    shock = MODEL.simulate(working, [10], feed=HillState(150, 10), retention_days=20)
    after = MODEL.simulate(HillState(*np.ravel(shock[1:5])), [900], feed=FEED, retention_days=20)
    assert after.x2[0] < 1e-6


def test_a_waste_follows_eq_6_and_7():
    state = HillState.from_waste(40, b0=0.25, af=0.2, inoculum=2, theta=0.75)
    assert state == approx((10, 2, 1.5, 0.5))


def test_bad_input():
    with pytest.raises(InputError, match=r"65.*above 10 and below 60"):
        replace(MODEL, temperature_c=65)
    with pytest.raises(InputError, match="takes in no cells"):
        MODEL.steady_states(START, 20)
    with pytest.raises(InputError, match="s2 of start is -1"):
        MODEL.simulate(HillState(1, -1), [1])
