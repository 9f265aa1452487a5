"""Compositions, Boyle's equation and gas volumes."""

from biogas_lib.chemistry.composition import Composition
from biogas_lib.chemistry.constants import Elements
from biogas_lib.chemistry.feedstock import Feedstock, bulk_density
from biogas_lib.chemistry.gas import co2_solubility, standard_volume, vapour_pressure
from biogas_lib.chemistry.potential import (
    GasPotential,
    Reaction,
    balanced_equation,
    boyle,
    gas_potential,
)

__all__ = [
    "Composition",
    "Elements",
    "Feedstock",
    "GasPotential",
    "Reaction",
    "balanced_equation",
    "boyle",
    "bulk_density",
    "co2_solubility",
    "gas_potential",
    "standard_volume",
    "vapour_pressure",
]
