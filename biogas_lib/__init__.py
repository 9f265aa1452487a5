"""Anaerobic digestion, from a substrate's formula to the cost of a plant.

The names below are the usual way in. The subpackages list theirs in `__all__`.
"""

from biogas_lib._checks import InputError
from biogas_lib.chemistry import Composition, gas_potential
from biogas_lib.fitting import fit_curve
from biogas_lib.reactors import attainable_region

__all__ = ["Composition", "InputError", "attainable_region", "fit_curve", "gas_potential"]
