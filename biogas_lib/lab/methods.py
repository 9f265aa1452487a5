"""From one bottle's raw readings to cumulative methane, as mL of dry gas at 0 °C and 101.325 kPa.

`ch4` is the methane fraction of CH4 + CO2 in the gas removed at each reading. Small negative
readings are noise, and are kept: clipping them would bias the total upwards.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from biogas_lib._checks import Array, InputError, check, check_array
from biogas_lib.chemistry import standard_volume, vapour_pressure
from biogas_lib.chemistry.constants import MOLAR_MASS, REAL_MOLAR_VOLUME, STANDARD_PRESSURE

_BALANCE_NOISE_G = 0.01


def _accumulate(biogas: Array, ch4: ArrayLike) -> Array:
    return np.cumsum(biogas * check_array("ch4", ch4, 0, 1))


def volumetric(
    volumes_ml: ArrayLike,
    ch4: ArrayLike = 1.0,
    *,
    temperature_c: ArrayLike | None = None,
    pressure_kpa: ArrayLike = STANDARD_PRESSURE,
) -> Array:
    """Cumulative methane, mL, from the volume removed at each reading: Σ V_standard · ch4.

    The gas is saturated at `temperature_c`; without one, the volumes are already standard.

    >>> volumetric([100, 50], 0.6).tolist()
    [60.0, 90.0]
    """
    factor = 1.0 if temperature_c is None else standard_volume(1.0, temperature_c, pressure_kpa)
    return _accumulate(check_array("volumes_ml", volumes_ml, -math.inf) * factor, ch4)


def manometric(
    gauge_kpa: ArrayLike,
    ch4: ArrayLike,
    *,
    headspace_ml: float,
    temperature_c: ArrayLike,
    ambient_kpa: float = STANDARD_PRESSURE,
) -> Array:
    """Cumulative methane, mL, from the overpressure before each venting to ambient.

    The gas made is the dry gas in the headspace less what the last venting left there. Venting
    takes water vapour with it, so what is left is less than saturated.
    """
    check("headspace_ml", headspace_ml, above=True)
    check("ambient_kpa", ambient_kpa, above=True)
    absolute = ambient_kpa + check_array("gauge_kpa", gauge_kpa, -ambient_kpa / 2, 1000)
    before = standard_volume(headspace_ml, temperature_c, absolute)
    sealed = standard_volume(headspace_ml, np.ravel(temperature_c)[0], ambient_kpa)
    left = np.append(sealed, (before * ambient_kpa / absolute)[:-1])
    return _accumulate(before - left, ch4)


def _water_per_mole(temperature_c: ArrayLike, pressure_kpa: float) -> Array:
    """Grams of water vapour that leave with each mole of dry gas."""
    water = vapour_pressure(temperature_c)
    check("pressure_kpa", pressure_kpa, float(water.max()), above=True, unit="kPa, absolute")
    return MOLAR_MASS["h2o"] * water / (pressure_kpa - water)


def gravimetric(
    mass_lost_g: ArrayLike, ch4: ArrayLike, *, temperature_c: ArrayLike, pressure_kpa: float
) -> Array:
    """Cumulative methane, mL, from the mass that the bottle lost up to each weighing.

    Moles of gas = mass / (molar mass of the dry gas + its water vapour), at the headspace's
    temperature and absolute pressure on venting.
    """
    share = check_array("ch4", ch4, 0, 1)
    grams = share * MOLAR_MASS["ch4"] + (1 - share) * MOLAR_MASS["co2"]
    grams = grams + _water_per_mole(temperature_c, pressure_kpa)
    moles = check_array("mass_lost_g", mass_lost_g, -math.inf) / grams
    return _accumulate(1000 * REAL_MOLAR_VOLUME["ch4"] * moles, share)


def methane_fraction_from_density(
    biogas_ml: float, mass_lost_g: float, *, temperature_c: float, pressure_kpa: float
) -> float:
    """The gas-density method: the methane fraction that gives dry standard gas its mass.

    It solves mass / volume = (mean molar mass + water vapour) / mean molar volume for x.
    """
    litres = check("biogas_ml", biogas_ml, above=True) / 1000
    density = check("mass_lost_g", mass_lost_g, above=True) / litres
    water = float(_water_per_mole(temperature_c, pressure_kpa))
    light, heavy = (MOLAR_MASS[gas] + water for gas in ("ch4", "co2"))
    ch4, co2 = REAL_MOLAR_VOLUME["ch4"], REAL_MOLAR_VOLUME["co2"]
    if not light / ch4 <= density <= heavy / co2:
        raise InputError(
            f"the gas weighs {density:.3g} g/L; a mix of CH4 and CO2 must be from "
            f"{light / ch4:.2f} to {heavy / co2:.2f}, so check the units, or look for a leak"
        )
    return (heavy - density * co2) / (heavy - light + density * (ch4 - co2))


def leaked_fraction(mass_before_g: ArrayLike, mass_after_g: ArrayLike) -> float:
    """The share of a bottle's mass loss that happened while it was shut, between ventings."""
    before, after = (np.asarray(mass, dtype=float) for mass in (mass_before_g, mass_after_g))
    leaked, vented = np.nansum(after[:-1] - before[1:]), np.nansum(before - after)
    return float(leaked / (leaked + max(vented, 0.0))) if leaked > _BALANCE_NOISE_G else 0.0
