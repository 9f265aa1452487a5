import math

import pytest
from pytest import approx

from biogas_lib import Composition, InputError
from biogas_lib.chemistry import Feedstock, balanced_equation, bulk_density


@pytest.mark.parametrize(
    ("formula", "moles"),
    [
        ("CH3COOH", (2, 4, 2, 0, 0)),
        ("CH3(CH2)2COOH", (4, 8, 2, 0, 0)),
        ("C4H6.1O1.2N", (4, 6.1, 1.2, 1, 0)),
        ("C₃H₇NO₂S", (3, 7, 2, 1, 1)),
    ],
)
def test_formula(formula, moles):
    assert Composition.from_formula(formula).moles == approx(moles)


def test_molar_masses_match_handbook_values():
    assert Composition.from_formula("C6H12O6").molar_mass == approx(180.156, abs=1e-3)
    assert Composition.from_formula("C3H7NO2S").molar_mass == approx(121.15, abs=0.01)


def test_cod_takes_nitrogen_to_ammonia_and_sulphur_to_sulphate():
    # C5H7O2N + 5 O2 → 5 CO2 + NH3 + 2 H2O, and C3H7NO2S + 4.5 O2 → 3 CO2 + NH3 + H2SO4 + H2O.
    assert Composition.from_formula("C5H7O2N").cod == approx(5 * 32 / 113.12, rel=1e-3)
    assert Composition.from_formula("C3H7NO2S").cod == approx(4.5 * 32 / 121.16, rel=1e-3)


def test_cn_by_mass_is_the_ratio_of_the_analysis():
    waste = Composition.from_ultimate(48, 6.4, 37.6, 2.6, 0.4)
    assert waste.cn_mass == approx(48 / 2.6)
    assert waste.cn_molar == approx(48 / 12.011 / (2.6 / 14.007))
    assert Composition.from_formula("CH4").cn_mass == math.inf


def test_wet_basis_and_oxygen_by_difference_give_the_same_waste():
    dry = Composition.from_ultimate(40, 5, 33, 2, ash=20, moisture=75)
    wet = Composition.from_ultimate(10, 1.25, n=0.5, ash=5, moisture=75, basis="wet")
    assert wet.mass_fractions == approx(dry.mass_fractions)
    assert (wet.total_solids, wet.volatile_solids) == approx((0.25, 0.8))


def test_macronutrients_mix_by_mass():
    mixed = Composition.from_macronutrients(45, 0, 45)
    parts = [Composition.from_formula(f).cod for f in ("C6H10O5", "C57H104O6")]
    assert mixed.cod == approx(sum(parts) / 2)
    assert mixed.volatile_solids == approx(0.9)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Composition.from_formula("C6H10Xe"), "'Xe'.*C, H, O, N, S"),
        (lambda: Composition.from_formula("c6h10o5"), "cannot read.*c6h10o5"),
        (lambda: Composition.from_formula("C(H2"), "unclosed"),
        (lambda: Composition.from_formula("H2O"), "amount of C is 0.*above 0"),
        (lambda: Composition.from_ultimate(-1, 5, 30), "C is -1.*at least 0 and at most 100"),
        (lambda: Composition.from_ultimate(60, 10, 40), "110 %.*at most 100"),
        (lambda: Composition.from_ultimate(0.48, 0.06, 0.38), "not fractions"),
        (lambda: Composition.from_ultimate(math.nan, 5, 30), "nan.*finite"),
        (lambda: Composition.from_ultimate(20, 3, 15, 1, ash=5), "44 %.*must reach 90"),
        (lambda: balanced_equation(Composition(1, 0, 3)), "mol of CH4"),
        (lambda: Composition.from_macronutrients(60, 30, 20), "110 %"),
        (lambda: Feedstock("straw", Composition(6, 10, 5), available=-3), "straw is -3"),
        (lambda: Feedstock("straw", Composition(6, 10, 5), k2o=0.1), "part of the ash"),
    ],
)
def test_impossible_input_quotes_the_value_and_the_range(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_bulk_density_follows_eq_8_and_9():
    assert bulk_density(0.15) == 1000
    assert bulk_density(0.4) == approx(1000 * (1 - 1 / math.e))


def test_a_measured_potential_sets_the_degradable_fraction():
    cellulose = Feedstock("cellulose", Composition(6, 10, 5))
    assert cellulose.with_measured_potential(360).potential.ch4 == approx(360)
    with pytest.raises(InputError, match=r"500.*at most 414"):
        cellulose.with_measured_potential(500)
