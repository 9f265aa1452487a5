"""Attainable regions."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Polygon

from biogas_lib._checks import Array
from biogas_lib.reactors import Region
from biogas_lib.reactors.attainable.network import Rate
from biogas_lib.views.style import BLACK, BLUE, GREEN, GREY, MARKERS, ORANGE, RED, log_axis, panels

AXES = ("volatile acids S₂ (g/L)", "methanogens X₂ (g/L)")


def _shade(ax: Axes, region: Region) -> Polygon:
    patch = Polygon(region.vertices, fc="#DDEEF8", ec=GREEN, label="attainable region")
    ax.add_artist(patch)  # ax.fill would measure each edge as if it were a curve, which is slow
    ax.update_datalim(region.vertices)
    ax.autoscale_view()
    return patch


def draw_region(
    ax: Axes, region: Region, labels: Sequence[str] = AXES, filled: bool = True
) -> None:
    if filled:
        _shade(ax, region)
    ax.plot(*region.plug_flow.points.T, color=BLUE, label="plug flow")
    for index, branch in enumerate(region.stirred):
        ax.plot(*branch.points.T, "--", color=ORANGE, label="stirred tank" * (index == 0))
    ax.plot(*region.plug_flow.points[0], "o", color=BLACK, label="feed")
    ax.set(xlabel=labels[0], ylabel=labels[1])


def region_plot(
    region: Region,
    caption: str,
    *,
    labels: Sequence[str] = AXES,
    filled: bool = True,
    rate: Rate | None = None,
) -> Figure:
    """Plug flow and the stirred-tank locus; if `filled`, the region; with a `rate`, its arrows."""
    figure, (ax,) = panels(caption, size=(7.0, 3.1))
    draw_region(ax, region, labels, filled)
    if rate:
        low, span = region.vertices.min(axis=0), np.ptp(region.vertices, axis=0)
        shares = np.meshgrid(np.linspace(0.05, 1, 20), np.linspace(0.1, 1, 10))
        points = low + span * np.stack(shares, axis=-1).reshape(-1, 2)
        arrows = np.array([rate(point) for point in points], dtype=float)
        arrows *= 0.05 / np.maximum(np.hypot(*(arrows / span).T), 1e-300)[:, None]
        ax.quiver(
            *points.T,
            *arrows.T,
            angles="xy",
            scale_units="xy",
            scale=1,
            color=GREY,
            width=0.003,
            zorder=1.5,
        )
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return figure


def objective_contours(
    region: Region, objectives: Mapping[str, Callable[[Array], float]], caption: str
) -> Figure:
    """Lines of equal value of each objective, inside the region."""
    figure, axes = panels(caption, len(objectives), size=(9.0, 3.2))
    low, high = region.vertices.min(axis=0), region.vertices.max(axis=0)
    x, y = np.meshgrid(*np.linspace(low + 0.002 * (high - low), high, 50).T)
    points = np.column_stack([x.ravel(), y.ravel()])
    for ax, (name, objective) in zip(axes, objectives.items(), strict=True):
        patch = _shade(ax, region)
        values = np.array([objective(point) for point in points])
        inside = values[patch.get_path().contains_points(points) & np.isfinite(values)]
        if len(inside):
            # Across a pole the sign flips, so contour the commoner sign alone.
            sign = 1 if np.median(inside) >= 0 else -1
            quantiles = np.quantile(inside[inside * sign >= 0], [0.15, 0.4, 0.65, 0.9])
            levels = sorted({float(f"{level:.2g}") for level in quantiles})
            field = np.ma.masked_where(~(values * sign >= 0), values).reshape(x.shape)
            lines = ax.contour(x, y, field, levels, colors=RED, linewidths=1, linestyles="-")
            lines.set_clip_path(patch)
            lines.sticky_edges.x.clear()
            for level, segments in zip(levels, lines.allsegs, strict=True):
                pieces = [part[patch.get_path().contains_points(part)] for part in segments]
                # Leave out a line's run along the right-hand edge, where labels would pile up.
                pieces = [part[part[:, 0] < high[0] - 0.08 * (high - low)[0]] for part in pieces]
                if len(shown := max(pieces, key=len)):
                    backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.6}
                    middle = shown[len(shown) // 2]
                    ax.annotate(
                        f"{level:g}", middle, size=8, ha="center", va="center", bbox=backing
                    )
        ax.set(title=f"{name} (g/g)", xlabel=AXES[0], ylabel=AXES[1])
    return figure


def area_sensitivity(areas: Mapping[str, Mapping[str, Mapping[float, float]]]) -> Figure:
    """`areas[input][batch][value]`: how each batch's area follows each assumed input."""
    figure, axes = panels("The areas depend on inputs that the paper does not print", len(areas))
    for ax, (label, batches) in zip(axes, areas.items(), strict=True):
        for (batch, series), marker in zip(batches.items(), MARKERS, strict=False):
            ax.plot(list(series), list(series.values()), marker=marker, label=batch)
        log_axis(ax, "y")
        ax.set_xlabel(label)
    axes[0].set_ylabel("area of the region ((g/L)²)")
    axes[0].legend(loc="center right")
    return figure
