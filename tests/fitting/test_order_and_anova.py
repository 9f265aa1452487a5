import numpy as np
import pytest
from pytest import approx
from scipy import stats

from biogas_lib import InputError
from biogas_lib.fitting import FTest, fit_order, pairwise_order, two_way_anova

AMOUNTS = np.array([1, 2, 3, 5, 8.0])


def test_one_group_is_a_linear_regression_of_logarithms():
    rates = 2 * AMOUNTS**1.3 * np.random.default_rng(0).normal(1, 0.03, 5)
    fit, peer = fit_order(AMOUNTS, rates), stats.linregress(np.log(AMOUNTS), np.log(rates))
    t = stats.t.ppf(0.975, 3) * np.array([-1, 1])
    assert fit.order_interval == approx(peer.slope + t * peer.stderr)
    assert fit.k_interval == approx(np.exp(peer.intercept + t * peer.intercept_stderr))
    assert fit.allows(1.3)
    assert not fit.allows(1)


def test_groups_keep_a_change_of_activity_out_of_the_order():
    fit = fit_order([1, 2, 3, 4, 5, 6], [1, 2, 3, 36, 45, 54], list("aaabbb"))
    assert (fit.order, fit.k) == approx((1, 3))


def test_with_two_columns_the_anova_is_a_paired_t_test():
    table = np.random.default_rng(1).normal(size=(6, 2)) + np.arange(6)[:, None]
    _, columns = two_way_anova(table)
    peer = stats.ttest_rel(*table.T)
    assert (columns.f, columns.p_value) == approx((peer.statistic**2, peer.pvalue))
    assert two_way_anova(table.T)[0].f == approx(columns.f)
    assert FTest(0, 1, 4).critical() == approx(7.71, abs=0.005)


def test_bad_input():
    with pytest.raises(InputError, match="all different"):
        pairwise_order([1, 1, 2], [1, 2, 3])
    with pytest.raises(InputError, match=r"rates\[0\] is 0"):
        fit_order(AMOUNTS, AMOUNTS - 1)
    with pytest.raises(InputError, match="no denominator"):
        two_way_anova([[1, 2], [3, 4]])
