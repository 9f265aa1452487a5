import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from biogas_lib import Composition, InputError, gas_potential
from biogas_lib.chemistry import Elements, boyle, co2_solubility, standard_volume, vapour_pressure


@given(st.tuples(*[st.floats(0, 50)] * 5))
def test_boyle_conserves_every_element(moles):
    c, h, o, n, s = moles
    r = boyle(Elements(*moles))
    left = c, h + 2 * r.water, o + r.water, n, s
    right = r.ch4 + r.co2, 4 * r.ch4 + 3 * r.nh3 + 2 * r.h2s, 2 * r.co2, r.nh3, r.h2s
    assert left == approx(right, abs=1e-9)


@pytest.mark.parametrize("formula", ["C6H10O5", "C57H104O6", "C5H7O2N", "CH3CH2OH"])
def test_a_gram_of_cod_gives_350_ml(formula):
    food = Composition.from_formula(formula)
    assert gas_potential(food).ch4 / food.cod == approx(22_414 / 64, rel=1e-4)


def test_cellulose_and_its_degradable_fraction():
    gas = gas_potential(Composition.from_formula("C6H10O5"), degradable=0.5)
    assert (gas.ch4, gas.total) == approx((1.5 * 22_414 / 162.14, 3 * 22_414 / 162.14), rel=1e-4)
    assert gas.water == approx(0.5 * 18.015 / 162.14, rel=1e-4)


def test_matter_too_oxidised_for_methane_is_refused():
    with pytest.raises(InputError, match=r"-0\.25 mol of CH4"):
        gas_potential(Composition.from_formula("CO3"))


def test_vapour_pressure_matches_steam_tables():
    assert vapour_pressure([20, 35, 55, 100]) == approx([2.339, 5.629, 15.76, 101.42], rel=2e-3)


def test_standard_volume():
    assert standard_volume(100, 27.315, 202.65, humidity=0) == approx(200 / 1.1)
    # The R package biogas gives 91.0204; its vapour pressure includes an enhancement factor.
    assert standard_volume(100, 20) == approx(91.0204, rel=2e-4)
    with pytest.raises(InputError, match="absolute pressure in kPa"):
        standard_volume(100, 35, 1.013)
    with pytest.raises(InputError, match=r"volume\[1\] is nan"):
        standard_volume([1, np.nan], 20)


def test_co2_solubility_matches_adm1_at_35_degrees():
    # ADM1 at 35 °C: K_H = 0.0271 mol/(L bar) and K_a = 4.94e-7 mol/L.
    assert co2_solubility(7.0, 35) == approx(0.0271 / 100 * (1 + 4.94), rel=3e-3)
