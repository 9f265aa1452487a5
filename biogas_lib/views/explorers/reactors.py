"""Explorers for the order of a reaction and the size of a reactor."""

import numpy as np
from matplotlib.axes import Axes

from biogas_lib.kinetics import NthOrder
from biogas_lib.papers import Abowei, Wanasolo
from biogas_lib.reactors import size_reactor
from biogas_lib.views.explorer import Explorer, Numbers, Slider
from biogas_lib.views.figures.orders import draw_decay
from biogas_lib.views.figures.sizing import draw_levenspiel
from biogas_lib.views.style import BLUE, ORANGE


def reaction_order(paper: Wanasolo) -> Explorer:
    """The n-th order law, starting from the paper's result."""

    def draw(axes: list[Axes], order: float, k: float, initial: float) -> Numbers:
        law, days = NthOrder(k, order), np.linspace(0, 15, 200)
        draw_decay(axes[0], law, initial, days[-1])
        axes[1].plot(days, law.gas_rate(initial, days))
        axes[1].set(xlabel="time (d)", ylabel="gas rate (L/d)", xlim=(0, days[-1]))
        return {"half-life (d)": law.half_life(initial), "t_max (d)": law.depletion_time(initial)}

    printed = paper.rate_law()
    controls = {
        "order": Slider("order p (–)", printed.order, 0, 2, 0.002),
        "k": Slider("k (mol^(1−p) a day)", printed.k, 0.02, 1, 0.0001),
        "initial": Slider("initial amount (mol)", paper.value(2, "1", "one"), 0.1, 3, 0.0001),
    }
    return Explorer("Reaction order", controls, draw)


def reactor_size(paper: Abowei, k: float = 0.1) -> Explorer:
    """Stirred tanks against plug flow, at the paper's conversion and a realistic `k` per day."""

    def draw(axes: list[Axes], conversion: float, tanks: float, k: float, order: float) -> Numbers:
        law = NthOrder(k, order)
        single, series = (size_reactor(law, conversion, flow=1, tanks=n) for n in (1, int(tanks)))
        tube = size_reactor(law, conversion, flow=1, kind="plug_flow")
        draw_levenspiel(axes[0], law, series, 1.0)
        times = {
            "one tank": single.space_time,
            "in series": series.space_time,
            "plug flow": tube.space_time,
        }
        bars = axes[1].bar(range(3), list(times.values()), color=(ORANGE, ORANGE, BLUE))
        axes[1].bar_label(bars, fmt="%.1f")
        axes[1].set_xticks(range(3), list(times))
        axes[1].set(ylabel="space time (d)", ylim=(0, 1.15 * single.space_time))
        return {f"space time, {name} (d)": time for name, time in times.items()}

    controls = {
        "conversion": Slider(
            "conversion (–)", paper.value("text", "design conversion"), 0.05, 0.98, 0.01
        ),
        "tanks": Slider("tanks in series (count)", 1, 1, 8, 1),
        "k": Slider("k (1/d, assumed)", k, 0.02, 0.5, 0.01),
        "order": Slider("order (–)", 1, 0, 2, 0.1),
    }
    return Explorer("Reactor size", controls, draw)
