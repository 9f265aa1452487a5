"""Batch tests: from raw readings to a checked methane potential."""

from biogas_lib.lab.bottles import BatchTest, Bottle, BottlePlan, plan_bottle
from biogas_lib.lab.methods import (
    gravimetric,
    leaked_fraction,
    manometric,
    methane_fraction_from_density,
    volumetric,
)
from biogas_lib.lab.potential import BmpResult, Potential, methane_potential

__all__ = [
    "BatchTest",
    "BmpResult",
    "Bottle",
    "BottlePlan",
    "Potential",
    "gravimetric",
    "leaked_fraction",
    "manometric",
    "methane_fraction_from_density",
    "methane_potential",
    "plan_bottle",
    "volumetric",
]
