import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.spatial import ConvexHull

from biogas_lib import InputError, attainable_region
from biogas_lib.kinetics import HillModel, HillState
from biogas_lib.reactors import Feed, Reactor

# k1, k2, q, A0; then by brute force: most B from plug flow, a tank and the region, and the area.
KNOWN = [
    ((1, 1, 20, 1), (0.07773, 0.08956, 0.09764, 0.05321)),
    ((10, 1, 1, 5.8), (3.5769, 3.0607, 3.6818, 11.883)),
    ((10, 1, 1, 0.58), (0.43708, 0.33132, 0.43708, 0.14750)),
]


def van_de_vusse(k1=1, k2=1, q=20):
    return lambda c: np.array([-k1 * c[0] - q * c[0] ** 2, k1 * c[0] - k2 * c[1]])


def cubic(c):
    return -c[0] * c[1] ** 2, c[0] * c[1] ** 2 - 0.05 * c[1]


def chemostat(c):
    growth = 0.5 * c[0] / (1 + c[0]) * c[1]
    return -10 * growth, growth - 0.05 * c[1]


def haldane(c):
    growth = c[0] / (1 + c[0] + c[0] ** 2 / 2) * c[1]
    return -2 * growth, growth - 0.05 * c[1]


def series(c):
    return -c[0], c[0] - c[1]


HILL = HillModel(10, 7, 20, 7, 3, 0.5, 4, inhibition="uncompetitive").reduced_rate(
    HillState(15, 2, 0.3, 0.1)
)


@pytest.mark.parametrize(("constants", "known"), KNOWN)
@pytest.mark.parametrize(("units", "pace"), [((1, 1), 1), ((1e6, 1e-7), 1), ((1e-9, 1e4), 1e5)])
def test_van_de_vusse_in_any_units(constants, known, units, pace):
    rate, units = van_de_vusse(*constants[:3]), np.array(units)
    region = attainable_region(
        lambda c: pace * units * rate(c / units), (constants[3] * units[0], 0), 200 / pace
    )
    paths = region.plug_flow.points, region.stirred[0].points, region.vertices
    found = [*(points[:, 1].max() / units[1] for points in paths), region.area / units.prod()]
    assert found == approx(known, rel=1e-3)
    assert region.check().violations == ()
    assert not region.check().time_limited


def test_the_check_finds_both_faults_in_an_unfinished_region():
    outward, backward = attainable_region(van_de_vusse(), (1, 0), extend=False).check().violations
    assert "points out" in outward
    assert "backwards" in backward


def test_the_boundary_has_the_textbook_structure():
    region = attainable_region(van_de_vusse(), (1, 0))
    pieces = [(piece.structure, piece.mixing) for piece in region.boundary[:2]]
    assert pieces == [("stirred tank, with bypass", True), ("stirred tank → plug flow", False)]
    assert region.best(lambda c: c[1]).structure == "stirred tank → plug flow"


@pytest.mark.parametrize(
    ("rate", "feed", "time"),
    [
        (van_de_vusse(), (1, 0), 200),
        (HILL, (2, 0.1), 5),
        (HILL, (2, 0.1), 50),
        (cubic, (1, 0.02), 300),
        (chemostat, (10, 0), 50),
        (haldane, (10, 0), 20),
        (HILL, (2, 0.1), 3),
        (lambda c: (-c[0] * c[1], c[0] * c[1] - 0.1 * c[1]), (1, 1e-12), 100),
    ],
)
def test_every_network_lands_on_its_target_in_the_time_allowed(rate, feed, time):
    region, rng = attainable_region(rate, feed, time), np.random.default_rng(0)
    corners = region.vertices[rng.integers(len(region.vertices), size=(15, 3))]
    inside = np.einsum("ij,ijk->ik", rng.dirichlet([1, 1, 1], 15), corners)
    edges = (region.vertices[1:] + region.vertices[:-1])[::9] / 2
    for target in [*corners[:, 0], *inside, *edges]:
        network = region.network_for(target)
        assert network.simulate(rate) == approx(target, rel=1e-3, abs=1e-6)
        assert network.route_time <= time * (1 + 1e-9)


@pytest.mark.parametrize("unit", [1, 1e-9, 1e6])
@pytest.mark.parametrize(
    ("decay", "time"), [(0.02, 400), (0.05, 400), (0.06, 400), (0.0624, 400), (0.06, 11.3)]
)
def test_a_branch_that_never_touches_the_feed_is_found(decay, time, unit):
    def rate(c):
        b = c[1] / unit
        return -c[0] * b**2, unit * (c[0] * b**2 - decay * b)

    # With no B in the feed, a tank needs τ (1 − A) A = (1 + decay τ)², an island in τ.
    island = attainable_region(rate, (1, 0), time).stirred[1]
    ends = np.minimum(sorted(np.roots([decay**2, 2 * decay - 0.25, 1])), time)
    assert (island.times.min(), island.times.max()) == approx(ends, rel=2e-3)


def test_an_island_is_found_beside_a_trace_that_dies_out():
    region = attainable_region(lambda c: np.add(cubic(c), (0, -0.01 * c[1])), (1, 1e-6))
    assert region.network_for((0.4, 0.3)).outlet == approx([0.4, 0.3], rel=1e-3)


def test_a_branch_that_only_a_later_tank_reaches_leaves_a_line():
    # B grows only below A = 0.1. One tank needs τ = 9 to get there, and plug flow 2.3.
    def rate(c):
        return -c[0], c[1] * (50 * (0.1 - c[0]) - c[1])

    unfinished = attainable_region(rate, (1, 0), 5, extend=False)
    assert unfinished.check().violations == ("a reactor leaves the line",)
    # Plug flow for 4, then a tank for 1, has A = e⁻⁴ / 2 and B = 50 (0.1 − A) − 1.
    most = attainable_region(rate, (1, 0), 5).vertices[:, 1].max()
    assert most >= 4 - 25 * math.exp(-4)


def test_an_island_has_stable_and_unstable_tanks():
    island = attainable_region(cubic, (1, 0), 400).stirred[1]
    tanks = [island.network(index) for index in range(0, len(island.times), 10)]
    assert {tank.is_stable(cubic) for tank in tanks} == {True, False}


def test_a_sterile_feed_has_the_chemostat_branch():
    branch = attainable_region(chemostat, (10, 0), 50).stirred[1]
    alive = branch.points[:, 1] > 1e-6
    needed = 1 / branch.times[alive] + 0.05
    assert alive.sum() > 20
    assert branch.points[alive, 0] == approx(needed / (0.5 - needed), rel=1e-5)


def test_rounding_at_washout_does_not_grow_into_negative_cells():
    rng = np.random.default_rng(0)
    cases = [(0.6592172053744421, 27.79337128996287, 1.5439785640371437, 66.06446470574181)]
    for ks, ki, feed, time in cases + list(rng.uniform([0.1, 5, 1, 10], [2, 30, 9, 90], (8, 4))):

        def rate(c, ks=ks, ki=ki):
            growth = c[0] / (ks + c[0] + c[0] ** 2 / ki) * c[1]
            return -2 * growth, growth

        # Without death, 2 g of substrate make 1 g of cells, until it is all used.
        ends = attainable_region(rate, (feed, 0), time).vertices
        assert ends[np.argsort(ends[:, 1])] == approx(np.diag([feed, feed / 2]), abs=2e-3 * feed)


def test_a_short_time_bounds_the_region():
    region = attainable_region(series, (1, 0), 0.5)
    assert region.check().time_limited
    assert region.vertices[:, 0].min() == approx(math.exp(-0.5), rel=1e-4)


def test_when_time_is_short_a_chain_beats_any_tank_and_tube():
    # Two tanks of τ = ½ have A = 1 / 1.5² and B = 1 / 1.5³, just below this target.
    region = attainable_region(series, (1, 0), 1)
    assert region.network_for((1 / 1.5**2, 1.002 / 1.5**3)).route_time <= 1 + 1e-9
    with pytest.raises(InputError, match=r"outside the region found.*inner estimate"):
        region.network_for((0.1, 0.1))


@pytest.mark.parametrize("time", [2, 3, 4])
def test_random_chains_stay_within_a_time_limited_region(time):
    region, rng = attainable_region(HILL, (2, 0.1), time), np.random.default_rng(1)
    span = np.ptp(region.vertices, axis=0)
    edges = ConvexHull(region.vertices / span).equations
    for shares in rng.dirichlet([1, 1, 1], 60):
        network = Feed(np.array([2, 0.1]))
        for share in shares:
            kind = str(rng.choice(["stirred tank", "plug flow"]))
            network = Reactor(kind, network, min(share * time, 2.0), network.outlet)
            network = replace(network, outlet=network.simulate(HILL))
        assert (edges @ [*network.outlet / span, 1]).max() < 0.005


@pytest.mark.parametrize("time", [1e9, 1e15, 1e30])
def test_a_very_long_time_is_no_bound(time):
    region = attainable_region(van_de_vusse(), (1, 0), time)
    assert region.area == approx(0.05321, rel=1e-3)
    assert not region.check().time_limited


@pytest.mark.parametrize("root", [np.sqrt, math.sqrt])
def test_a_half_order_reaction_may_run_out(root):
    # A = (1 − τ/2)², and B peaks at (1 − ln(3) / 2) on τ = ln 3.
    region = attainable_region(lambda c: (-root(c[0]), root(c[0]) - c[1]), (1, 0))
    assert region.plug_flow.points[:, 1].max() == approx(1 - math.log(3) / 2, rel=1e-3)


def test_objectives():
    region = attainable_region(series, (1, 0))
    assert region.best(lambda c: c[1]).time == approx(1, rel=0.03)
    centre = region.best(lambda c: -((c[0] - 0.5) ** 2) - (c[1] - 0.1) ** 2)
    assert centre.outlet == approx([0.5, 0.1], abs=1e-3)
    # B / A = τ along plug flow. The pole of this ratio at A = 0.2 is no crossing.
    assert region.crossings(lambda c: c[1] / c[0], 2)[0].time == approx(2, rel=2e-3)
    assert region.crossings(lambda c: 1 / (c[0] - 0.2), 0) == []


@pytest.mark.parametrize(("rate", "feed"), [(van_de_vusse(), (1, 0)), (HILL, (2, 0.1))])
def test_the_best_point_is_found_anywhere_inside(rate, feed):
    region, rng = attainable_region(rate, feed), np.random.default_rng(0)
    span = np.ptp(region.vertices, axis=0)
    for _ in range(12):
        peak = rng.dirichlet([1, 1, 1]) @ rng.choice(region.vertices, 3)
        found = region.best(lambda c, peak=peak: -(((c - peak) / span) ** 2).sum())
        assert found.outlet / span == approx(peak / span, abs=5e-4)


def test_a_pole_is_no_maximum_but_a_jump_or_a_logarithm_has_one():
    region = attainable_region(series, (1, 0))
    with pytest.raises(InputError, match="grows without bound"):
        region.best(lambda c: c[1] / (c[0] - 0.2345))
    limited = region.best(lambda c: c[1] * (c[0] > 0.7))
    assert limited.outlet == approx([0.7, -0.7 * math.log(0.7)], rel=1e-3)
    assert region.best(lambda c: math.log(c[1])).outlet[1] == approx(1 / math.e, rel=1e-3)


def test_a_broken_objective_is_reported():
    region = attainable_region(series, (1, 0))
    for search in (region.best, lambda objective: region.crossings(objective, 1)):
        with pytest.raises(InputError, match="not a finite number"):
            search(lambda c: math.nan)
        with pytest.raises(ValueError, match=r"math domain|expected a"):
            search(lambda c: math.sqrt(-1 - c[0]))


def test_crossings_beside_a_pole_or_a_peak_are_found():
    region = attainable_region(series, (1, 0))
    steep = region.crossings(lambda c: 1 / (c[0] - 0.2345), 1e5)
    assert [network.outlet[0] for network in steep] == approx([0.23451] * 2, rel=1e-6)
    close = region.crossings(lambda c: (c[0] - 0.2345) ** 2, 1e-8)
    assert sorted(network.outlet[0] for network in close) == approx([0.2344] * 2 + [0.2346] * 2)


@pytest.mark.parametrize("level", [-1, 0.1, 1, 5])
def test_a_crossing_has_its_level_when_simulated(level):
    def instantaneous_yield(c):
        acid, cells = HILL(c)
        return -cells / acid

    networks = attainable_region(HILL, (2, 0.1), 30).crossings(instantaneous_yield, level)
    assert len(networks) >= 2
    for network in networks:
        assert instantaneous_yield(network.simulate(HILL)) == approx(level, rel=1e-3)


def test_a_limit_cycle_gives_networks_that_can_be_simulated():
    def van_der_pol(c):
        return c[1], (1 - c[0] ** 2) * c[1] - c[0]

    region = attainable_region(van_der_pol, (0.1, 0), 60)
    assert region.vertices[:, 0].max() > 2.008  # the cycle's amplitude
    for target in region.vertices[::40]:
        network = region.network_for(target)
        assert str(network).count("τ") < 100
        assert network.simulate(van_der_pol) == approx(target, rel=1e-3, abs=1e-5)


def test_degenerate_kinetics():
    still = attainable_region(lambda c: (0, 0), (1, 2))
    assert (still.area, still.vertices.tolist()) == (0, [[1, 2]])
    line = attainable_region(lambda c: (-c[0], c[0]), (1, 0))
    assert line.area == 0
    assert line.vertices == approx(np.array([[1, 0], [0, 1]]), abs=1e-4)
    assert line.network_for((0.3, 0.7)).simulate(lambda c: (-c[0], c[0])) == approx(
        [0.3, 0.7], rel=1e-3
    )


@pytest.mark.parametrize(
    ("rate", "feed", "message"),
    [
        (lambda c: (c[0] ** 2, c[0]), (1, 0), "blows up"),
        (lambda c: (0.01 * c[0], c[0]), (1, 0), "unbounded"),
        (lambda c: (math.nan, 0), (1, 0), "rate at the feed.*nan"),
        (lambda c: (1, 2, 3), (1, 0), "exactly two"),
        (van_de_vusse(), (1, 0, 0), "exactly two"),
    ],
)
def test_kinetics_without_a_region(rate, feed, message):
    with pytest.raises(InputError, match=message):
        attainable_region(rate, feed)


def test_an_unattainable_target_is_refused():
    with pytest.raises(InputError, match="not attainable"):
        attainable_region(van_de_vusse(), (1, 0)).network_for((0.1, 0.2))


def test_simulating_solves_the_reactors_afresh():
    wrong = Reactor("stirred tank", Feed(np.array([1.0, 0])), 1.0, np.array([0.9, 0.1]))
    assert wrong.simulate(series) == approx([0.5, 0.25])
