from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from biogas_lib import Composition, InputError
from biogas_lib.blending import Blend, InfeasibleBlend, best_blend
from biogas_lib.chemistry import Feedstock

STRAW = Feedstock(
    "straw", Composition.from_ultimate(45, 6, 42, 0.5, moisture=10), density=500, cost_per_tonne=40
)
MANURE = Feedstock("manure", Composition.from_ultimate(40, 5, 30, 4, moisture=90), cost_per_tonne=1)
BOTH = [STRAW, MANURE]


def test_a_cn_limit_gives_the_lever_rule_blend():
    blend = best_blend(BOTH, volume=1, cn_mass=(None, 25))
    dry_ratio = 0.9 * blend.masses["straw"] / (0.1 * blend.masses["manure"])
    assert dry_ratio == approx((25 * 4 - 40) / (45 - 25 * 0.5))
    assert blend.masses["straw"] / 500 + blend.masses["manure"] / 1000 == approx(1)
    assert set(blend.binding) == {"volume", "highest C:N"}


def test_water_thins_a_blend_to_its_solids_limit():
    blend = best_blend([STRAW, Feedstock.water()], volume=1, total_solids=(None, 0.1))
    assert blend.masses["water"] == approx(8 * blend.masses["straw"])


@pytest.mark.parametrize(
    ("limit", "solve"),
    [
        ("volume", lambda x: best_blend(BOTH, volume=2 + x, cn_mass=(None, 25))),
        ("highest C:N", lambda x: best_blend(BOTH, volume=2, cn_mass=(None, 25 + x))),
        ("highest total solids", lambda x: best_blend(BOTH, volume=2, total_solids=(0, 0.2 + x))),
        (
            "available straw",
            lambda x: best_blend([replace(STRAW, available=50 + x), MANURE], volume=2),
        ),
        ("at least manure", lambda x: best_blend(BOTH, volume=2, at_least={"manure": 90 + x})),
        ("lowest C:N", lambda x: best_blend(BOTH, "cost", methane_target=9, cn_mass=(20 + x, 30))),
        ("methane target", lambda x: best_blend(BOTH, "cost", methane_target=9 + x)),
    ],
)
def test_shadow_prices_are_the_slope_of_the_optimum(limit, solve):
    objective = "cost" if limit in ("lowest C:N", "methane target") else "methane"
    slope = (getattr(solve(1e-5), objective) - getattr(solve(-1e-5), objective)) / 2e-5
    assert slope != 0
    assert solve(0).binding[limit] == approx(slope, rel=1e-4)


def test_no_feasible_random_blend_beats_the_optimum():
    rng = np.random.default_rng(0)
    stock = [
        Feedstock(f"f{i}", Composition.from_ultimate(45, 6, 35, n, moisture=m), available=400)
        for i, (n, m) in enumerate(rng.uniform((0.5, 60), (4, 95), (6, 2)))
    ]
    best = best_blend(stock, volume=1.5, cn_mass=(15, 30), total_solids=(0.05, 0.2))
    trials = [
        Blend(stock, {f.name: kg for f, kg in zip(stock, row, strict=True)})
        for row in rng.uniform(0, 400, (150, 6))
    ]
    allowed = [
        t for t in trials if t.volume <= 1.5 and 15 <= t.cn_mass <= 30 and t.total_solids <= 0.2
    ]
    assert allowed
    assert max(trial.methane for trial in allowed) <= best.methane


@pytest.mark.parametrize(
    ("limits", "conflict"),
    [
        ({"cn_mass": (100, None)}, {"lowest C:N"}),
        ({"cn_mass": (30, 20)}, {"lowest C:N", "highest C:N"}),
        ({"cn_mass": (60, 95), "total_solids": (0, 0.12)}, {"lowest C:N", "highest total solids"}),
        ({"methane_target": 1e4, "cn_mass": (5, 95)}, {"volume", "methane target"}),
    ],
)
def test_an_infeasible_problem_names_only_the_limits_in_conflict(limits, conflict):
    with pytest.raises(InfeasibleBlend) as raised:
        best_blend(BOTH, volume=1, **limits)
    assert set(raised.value.conflict) == conflict


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: best_blend(BOTH), "nothing limits"),
        (lambda: best_blend(BOTH, "cost", volume=1), "methane_target"),
        (lambda: best_blend([STRAW, STRAW], volume=1), "its own name"),
        (lambda: best_blend(BOTH, volume=1, total_solids=(0, 15)), "15.*at most 1"),
        (lambda: best_blend(BOTH, volume=1, cn_mass=25), "25; it must be .lowest"),
        (lambda: Blend(BOTH, {"straw": -2}), "-2.*at least 0"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_ammonia_counts_as_nitrogen():
    blend = Blend([replace(MANURE, ammonia_n=0.001)], {"manure": 1000})
    assert blend.cn_mass == approx(40 / (4 + 1))


@pytest.mark.parametrize("more", [{}, {"at_least": {"water": 10}}])
def test_water_does_not_hide_a_conflict(more):
    with pytest.raises(InfeasibleBlend) as raised:
        best_blend([*BOTH, Feedstock.water()], volume=1, cn_mass=(100, None), **more)
    assert raised.value.conflict == ("lowest C:N",)


def test_raising_one_of_two_tied_limits_gains_nothing():
    blend = best_blend([replace(STRAW, available=500)], volume=1)
    assert blend.binding == approx({"volume": 0, "available straw": 0}, abs=1e-9)
