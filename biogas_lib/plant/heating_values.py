"""Heating values from an ultimate analysis. Equation numbers are MATTEUS's."""

from collections.abc import Sequence

from biogas_lib._checks import check
from biogas_lib.chemistry import Composition, Elements

_PER_KG = Elements(c=34.91, h=117.83, o=-10.34, n=-1.51, s=10.05)  # MJ/kg
_PER_KG_ASH, _LATENT_PER_KG_HYDROGEN = -2.11, 22.36


def organic_energy(masses: Sequence[float]) -> float:
    """Eq. 4: the higher heating value in MJ of these kilograms of C, H, O, N and S."""
    return sum(mass * energy for mass, energy in zip(masses, _PER_KG, strict=True))


def heating_values(composition: Composition) -> tuple[float, float]:
    """The higher and lower heating values, in MJ per kg of dry matter (Eq. 2 and 3).

    Where so much ash would make the result negative, its term is left out (Eq. 4 and 5).

    >>> [round(x, 1) for x in heating_values(Composition.from_formula("C6H10O5"))]
    [17.7, 16.4]
    """
    dry = Elements(*(share * composition.volatile_solids for share in composition.mass_fractions))
    higher, ash = organic_energy(dry), _PER_KG_ASH * (1 - composition.volatile_solids)
    higher += ash if higher + ash >= 0 else 0.0
    return higher, higher - _LATENT_PER_KG_HYDROGEN * dry.h


def ash_corrected(reference: float, *, ash: float, reference_ash: float) -> float:
    """Eq. 6 and 7: a `reference` heating value moved to another ash fraction, in its own unit."""
    organic = 1 - check("reference_ash", reference_ash, 0, 1, below=True)
    return check("reference", reference) * (1 - check("ash", ash, 0, 1)) / organic
