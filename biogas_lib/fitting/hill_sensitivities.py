"""How a Hill batch answers to each constant, from one solve of the sensitivity equations."""

import numpy as np

from biogas_lib._checks import Array
from biogas_lib._ode import integrate
from biogas_lib.kinetics.hill import ATOL, RTOL, HillModel, HillState

# Where each constant's (S2, X2) lies in the solved vector, after the four states. Only k1, ks1
# and theta reach the acidogens, so only they carry (S1, X1) as well.
_PLACES = {"k1": 4, "ks1": 8, "theta": 12, "k2": 16, "k3": 18, "ks2": 20, "ki": 22}
_SIZE = 24


def sensitivities(
    model: HillModel, start: HillState, days: Array
) -> tuple[Array, Array, dict[str, Array]]:
    """S2 and X2 on `days`, and (∂S2, ∂X2) / ∂ln p for each constant and "theta"."""
    slopes, death = model._growth_slopes(), model.death * model.max_growth
    k1, k2, k3, ks1, ks2, ki = map(
        float, (model.k1, model.k2, model.k3, model.ks1, model.ks2, model.ki)
    )

    def slope(z: Array, _: float) -> list[float]:
        y = z.tolist()
        s1, s2, x1, x2 = y[:4]
        mu1, by_s1, by_ks1, mu2, by_s2, by_ks2, by_ki = slopes(s1, s2)
        grown1, grown2, feeds1, feeds2 = mu1 * x1, mu2 * x2, by_s1 * x1, by_s2 * x2
        eaten, made, used = k1 * grown1, k2 * grown1, k3 * grown2
        rates = [-eaten, made - used, grown1 - death * x1, grown2 - death * x2]
        for at, growth, loss in ((4, 0.0, eaten), (8, by_ks1 * ks1 * x1, 0.0), (12, 0.0, 0.0)):
            d_s2, d_x2, d_s1, d_x1 = y[at : at + 4]
            one, two = feeds1 * d_s1 + mu1 * d_x1 + growth, feeds2 * d_s2 + mu2 * d_x2
            rates += k2 * one - k3 * two, two - death * d_x2, -k1 * one - loss, one - death * d_x1
        for at, growth, gain in (
            (16, 0.0, made),
            (18, 0.0, -used),
            (20, by_ks2 * ks2 * x2, 0.0),
            (22, by_ki * ki * x2, 0.0),
        ):
            two = feeds2 * y[at] + mu2 * y[at + 1] + growth
            rates += gain - k3 * two, two - death * y[at + 1]
        return rates

    first = np.zeros(_SIZE)
    first[:4], first[13], first[15] = start, -start.x1, start.x1
    # The sensitivities only steer the search, so the states alone need the tight tolerance.
    tolerance = np.append(np.full(4, ATOL), np.full(_SIZE - 4, 1e-6))
    times, order = np.unique(np.append(0.0, days), return_inverse=True)
    solved = integrate(slope, first, times, rtol=RTOL, atol=tolerance)[order[1:]].T
    changes = {name: solved[at : at + 2] for name, at in _PLACES.items()}
    return solved[1], solved[3], changes | {"k4": np.zeros((2, len(days)))}
