"""An attainable region, and the networks that reach its points."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq, minimize

from biogas_lib._checks import Array, InputError, check, check_array
from biogas_lib.reactors.attainable.conditions import MARGIN, find_escapes, still_moving
from biogas_lib.reactors.attainable.network import PLUG_FLOW, Mixer, Network, Reactor, mix
from biogas_lib.reactors.attainable.paths import SAG, ReactorPath, System
from biogas_lib.reactors.attainable.polygon import Polygon, cross, nearest_on_segments

Objective = Callable[[Array], float]
_SLIVER = 0.06  # about the longest chord of a traced path, as a share of the region's size


class BoundaryPiece(NamedTuple):
    """A stretch of boundary: its `structure` in words, its `points`, and if it is `mixing`."""

    structure: str
    points: Array
    mixing: bool


@dataclass(frozen=True)
class Conditions:
    """The necessary conditions still violated, and whether more time would enlarge the region."""

    violations: tuple[str, ...]
    time_limited: bool

    def __str__(self) -> str:
        verdict = "; ".join(self.violations) or "no necessary condition is violated"
        bound = "max_time bounds" if self.time_limited else "the kinetics bound"
        return f"{verdict}; {bound} the region"


class Region:
    """The result of `attainable_region`.

    `vertices` is an (n, 2) array, anticlockwise; a line has two and a point has one, and both
    have an `area` of 0. `plug_flow` and the branches in `stirred` start from the feed.
    """

    def __init__(
        self,
        system: System,
        polygon: Polygon,
        plug_flow: ReactorPath,
        stirred: tuple[ReactorPath, ...],
    ) -> None:
        self._system, self._hull = system, polygon
        self.plug_flow, self.stirred = plug_flow, stirred
        self.vertices, self.area = polygon.vertices, polygon.area

    def __repr__(self) -> str:
        return f"Region(area={self.area:.4g}, {len(self.vertices)} vertices)"

    @cached_property
    def base_area(self) -> float:
        """The area of the hull of `plug_flow` and `stirred` alone."""
        return Polygon([self.plug_flow, *self.stirred]).area

    def check(self) -> Conditions:
        """Look for points outside that a reactor could still reach, to 0.05 % of the size."""
        hull, violations = self._hull, []
        with np.errstate(all="ignore"):
            limited = still_moving(self._system, hull)
            if hull.flat:
                return Conditions((), limited)
            escapes = find_escapes(self._system, hull)
        near = escapes.distances < 2 * MARGIN
        for chosen, fault in (
            (near, "a rate vector points out of the boundary near"),
            (~near, "a rate vector, extended backwards, meets the region from"),
        ):
            if len(points := escapes.points[chosen & escapes.in_time]):
                violations.append(f"{fault} ({points[0][0]:.3g}, {points[0][1]:.3g})")
        return Conditions(tuple(violations), limited or not escapes.in_time.all())

    @cached_property
    def boundary(self) -> tuple[BoundaryPiece, ...]:
        """The boundary from the feed round, split where the structure changes."""
        hull = self._hull
        runs: list[tuple[str, bool, list[int]]] = []
        for edge in range(len(hull.corners) - hull.flat):
            mixing = not hull.follows_path(edge, SAG)
            if mixing:
                structure = Mixer(self._essential(edge), self._essential(edge + 1), 0.5).structure
            else:
                path = hull.paths[hull.owners[edge]]
                structure = Reactor(path.kind, path.inlet, 0.0, path.points[0]).structure
            if runs and runs[-1][:2] == (structure, mixing):
                runs[-1][2].append(edge)
            else:
                runs.append((structure, mixing, [edge]))
        merged: list[tuple[str, bool, list[int]]] = []
        for run in runs:
            # Slivers arise where two paths all but coincide.
            sliver = hull.lengths[run[2]].sum() < (_SLIVER if "beside" in run[0] else 0.01)
            if merged and (sliver or merged[-1][:2] == run[:2]):
                merged[-1][2].extend(run[2])
            else:
                merged.append(run)
        closed = np.vstack([self.vertices, self.vertices[:1]])
        return tuple(
            BoundaryPiece(structure, closed[edges[0] : edges[-1] + 2], mixing)
            for structure, mixing, edges in merged
        )

    def _essential(self, corner: int) -> Network:
        """A corner's network, less a last stretch of plug flow too short to count as structure."""
        network = self._hull.network(corner)
        if isinstance(network, Reactor) and isinstance(network.inlet, Reactor):
            moved = (network.outlet - network.inlet.outlet) / self._hull.scale
            if network.kind == PLUG_FLOW and np.hypot(*moved) < _SLIVER:
                return network.inlet
        return network

    def network_for(self, target: ArrayLike) -> Network:
        """A network whose outlet is `target`: a boundary structure, with bypass if it is inside."""
        hull, state = self._hull, check_array("target", target, -math.inf)
        if state.shape != (2,):
            raise InputError(f"target is {state}; it must hold exactly two values")
        point = hull.scaled(state)
        edge, share, distance = nearest_on_segments(point, hull.corners, hull.following)
        outside = hull.flat or hull.outside(point[None])[0] > 0
        if outside and distance > 2 * SAG:
            nearest = mix(hull.network(edge + 1), hull.network(edge), share).outlet
            raise InputError(
                f"the target {state} is not attainable; the nearest point that is, is {nearest}"
            )
        if outside or distance < 1e-9:
            return self._on_edge(edge, share, point)
        # The feed is the origin: find the edge that the ray through the target leaves by.
        outward = hull.normals @ point
        reach = np.where(outward > 0, hull.offsets / np.maximum(outward, 1e-300), np.inf)
        exit_point = point * max(reach.min(), 1.0)
        edge, share, _ = nearest_on_segments(exit_point, hull.corners, hull.following)
        outer = self._on_edge(edge, share, exit_point)
        treated = np.hypot(*point) / max(np.hypot(*hull.scaled(outer.outlet)), 1e-300)
        return mix(outer, self.plug_flow.inlet, treated)

    def _on_edge(self, edge: int, share: float, point: Array) -> Network:
        """One plug-flow reactor where the edge is a chord of its path; else two ends mixed."""
        hull = self._hull
        mixed = mix(hull.network(edge + 1), hull.network(edge), share)
        path = hull.paths[hull.owners[edge]]
        if not isinstance(mixed, Mixer) or path.kind != PLUG_FLOW:
            return mixed
        if not hull.follows_path(edge, SAG):
            return mixed
        first, last = sorted(hull.indices[[edge, (edge + 1) % len(hull.corners)]])

        def outlet(time: float) -> Array:
            return self._system.flow(path.points[first], np.array([path.times[first], time]))[-1]

        def beyond(time: float) -> float:
            return float(cross(hull.normals[edge], hull.scaled(outlet(time)) - point))

        span = path.times[first], path.times[last]
        if beyond(span[0]) * beyond(span[1]) >= 0:
            return mixed
        time = float(brentq(beyond, *span, xtol=1e-9 * (span[1] - span[0])))
        single = Reactor(PLUG_FLOW, path.inlet, time, outlet(time))
        # The arc bulges past its chord, which matters beside a coordinate near zero.
        wanted = hull.unscaled(point)
        return single if np.allclose(single.outlet, wanted, rtol=5e-4, atol=0) else mixed

    def best(self, objective: Objective) -> Network:
        """The network whose outlet c maximises `objective(c)`; negate it to minimise."""
        hull = self._hull

        def state(place: Array) -> Array:
            return hull.unscaled(hull.along(place[:1])[0][0] * place[1])

        def loss(place: Array) -> float:
            value = _value(objective, state(place))
            return -value if math.isfinite(value) else math.inf

        around = np.append(0, np.cumsum(hull.lengths))
        places = [(s, 1.0) for s in around[:-1]]
        places += [(s, r) for s in np.linspace(0, around[-1], 60) for r in np.linspace(0.1, 1, 10)]
        losses = [loss(np.array(place)) for place in places]
        if min(losses) == math.inf:
            raise InputError("the objective is not a finite number anywhere in the region")
        start = np.array(places[int(np.argmin(losses))])
        simplex = start + np.array([[0, 0], [0.03, 0], [0, -0.05]])
        options = {"initial_simplex": simplex, "xatol": 1e-6, "fatol": math.inf}
        with np.errstate(all="ignore"):
            bounds = [(None, None), (0, 1)]
            found = minimize(loss, start, method="Nelder-Mead", bounds=bounds, options=options)
        improved = found.fun < min(losses) - 1e-9 * abs(min(losses))
        return self.network_for(state(found.x if improved else start))

    def crossings(self, objective: Objective, level: float) -> list[Network]:
        """The networks for the boundary points at which `objective(c)` equals `level`."""
        hull = self._hull
        check("level", level, -math.inf)
        around = np.append(0, np.cumsum(hull.lengths))
        end = around[-1] / (2 if hull.flat else 1)
        stops = np.union1d(around[around <= end], np.linspace(0, end, 300))

        def state(distance: float) -> Array:
            return hull.unscaled(hull.along(np.array([distance]))[0][0])

        def excess(distance: float) -> float:
            return _value(objective, state(distance)) - level

        values = np.array([_value(objective, c) for c in hull.unscaled(hull.along(stops)[0])])
        signs = np.sign(values - level)
        found = []
        for i in np.flatnonzero((signs[:-1] * signs[1:] < 0) | (signs[:-1] == 0)):
            try:
                root = brentq(excess, stops[i], stops[i + 1], xtol=1e-13) if signs[i] else stops[i]
            except ValueError:
                continue
            # A ratio also changes sign at a pole, where it does not pass through the level.
            if abs(excess(root)) <= 1e-4 * np.abs(values[i : i + 2] - level).min() + 1e-12:
                found.append(self.network_for(state(root)))
        return found


def _value(objective: Objective, state: Array) -> float:
    try:
        with np.errstate(all="ignore"):
            return float(objective(state))
    except ArithmeticError:
        return math.nan
