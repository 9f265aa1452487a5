"""Digesting part of a stream: Boyle's equation, net of new cells (Eq. 21–26 of MATTEUS)."""

from typing import NamedTuple

import numpy as np

from biogas_lib._checks import Array, InputError
from biogas_lib.chemistry import Composition, Elements, boyle
from biogas_lib.chemistry.constants import ATOMIC_MASS, MOLAR_MASS
from biogas_lib.plant.streams import DEGRADABLE, INERT, PARTICULATE, Gas, Stream

NEW_BIOMASS = Composition.from_ultimate(50, 9, 22, 12, 1)  # MATTEUS, Table 4


class Digested(NamedTuple):
    stream: Stream
    gas: Gas
    water_formed: float
    heat_kw: float  # released by the reaction: heating value before less after
    short_of_nitrogen: bool


def digest(
    feed: Stream, shares: Array, biomass_yield: float = 0.0, biomass: Composition = NEW_BIOMASS
) -> Digested:
    """Destroy these `shares` of the degradable particulate and dissolved matter."""
    organic = feed.organic.copy()
    destroyed = shares @ organic[:, DEGRADABLE]
    organic[:, DEGRADABLE] *= 1 - shares[:, None]

    cells = biomass_yield * destroyed.sum() * np.array(biomass.mass_fractions)
    # Cells can take only the nitrogen that there is, and make do with less sulphur.
    nitrogen = destroyed[3] + feed._ammonia_n
    if short := bool(cells[3] > nitrogen):
        cells *= nitrogen / cells[3]
    cells[4] = min(cells[4], destroyed[4])
    organic[PARTICULATE, INERT] += cells

    kmol = boyle(Elements(*((destroyed - cells) / ATOMIC_MASS).tolist()))
    water = -kmol.water * MOLAR_MASS["h2o"]
    if (least := min(kmol.ch4, kmol.co2)) < -1e-12 * destroyed.sum():
        raise InputError(
            f"digestion would give {least:.3g} kmol/d of CH4 or CO2; each must be at least 0, "
            "so check the feed's composition and the biomass yield"
        )
    if feed.water + water < 0:
        raise InputError(
            f"digestion needs {-water:.4g} kg/d of water and the feed has {feed.water:.4g}; "
            "lower max_dryness"
        )
    gas = Gas(*(max(getattr(kmol, name), 0.0) * MOLAR_MASS[name] for name in ("ch4", "co2", "h2s")))
    ammonia = max(feed.ammonia + kmol.nh3 * MOLAR_MASS["nh3"], 0.0)
    after = feed._with(organic=organic, water=feed.water + water, ammonia=ammonia)
    return Digested(after, gas, water, feed.hhv_kw - after.hhv_kw - gas.hhv_kw, short)
