import numpy as np
import pytest
from scipy import stats

from chemolib import ChemolibWarning, gram
from chemolib.alignment import align_window
from chemolib.calibration import Replicates, compare_methods, pool_models, pooled_variance
from chemolib.simulate import sulfonate_twin

FIRST, SECOND = [5.1, 4.8, 5.6, 5.3, 4.9], [4.4, 5.0, 4.1]


@pytest.mark.parametrize("equal_var", [True, False])
def test_the_t_test_is_scipys(equal_var):
    ours = compare_methods(FIRST, SECOND, equal_var=equal_var, confidence=0.9)
    peer = stats.ttest_ind(FIRST, SECOND, equal_var=equal_var)
    assert (ours.t, ours.p_mean, ours.dof) == pytest.approx((peer.statistic, peer.pvalue, peer.df))
    assert ours.interval == pytest.approx(tuple(peer.confidence_interval(0.9)))


def test_printed_statistics_give_scipys_test():
    ours = compare_methods(Replicates(0.167, 0.007, 5), Replicates(0.173, 0.005, 3))
    peer = stats.ttest_ind_from_stats(0.167, 0.007, 5, 0.173, 0.005, 3)
    assert (ours.t, ours.p_mean) == pytest.approx(tuple(peer))


def test_the_f_test_has_its_closed_form_for_triplicates():
    for stds in [(1, 3), (3, 1)]:  # with 2 and 2 degrees of freedom, P(F > f) = 1 / (1 + f)
        found = compare_methods(*(Replicates(0, std, 3) for std in stds))
        assert (found.f, found.p_variance) == pytest.approx((9, 2 / 10))


def test_pooling_unequal_variances_warns():
    with pytest.warns(ChemolibWarning, match="equal_var=False"):
        assert compare_methods(Replicates(0, 1, 9), Replicates(0, 10, 9)).variances_differ


def test_the_pooled_variance_is_the_within_mean_square_of_an_anova():
    groups = [np.array(FIRST), np.array(SECOND)]
    between = sum(g.size * (g.mean() - np.mean(FIRST + SECOND)) ** 2 for g in groups)
    pooled = pooled_variance([g.std(ddof=1) for g in groups], [5, 3])
    assert between / pooled == pytest.approx(stats.f_oneway(*groups).statistic)


@pytest.mark.parametrize("n", [2, 3, 5])
def test_pooled_models_add_the_variances_of_standards_and_samples(n):
    rows, columns = np.random.default_rng(0).normal(size=(2, n))
    found = pool_models(np.add.outer(rows, columns))
    assert found.std**2 == pytest.approx(rows.var(ddof=1) + columns.var(ddof=1))
    assert n - 1 <= found.dof <= 2 * (n - 1)
    assert pool_models(np.add.outer(rows, columns), nominal_dof=True).dof == n * (n - 1)


def test_the_default_degrees_of_freedom_keep_false_alarms_near_their_level():
    rng, alarms = np.random.default_rng(0), np.zeros(2)
    for _ in range(1000):
        table = rng.normal(0, 1, 3) + rng.normal(0, 0.25, (3, 1))
        for k, nominal in enumerate([False, True]):
            found = pool_models(table, nominal_dof=nominal)
            alarms[k] += abs(found.mean) > stats.t.isf(0.025, found.dof) * found.std / np.sqrt(3)
    assert 30 < alarms[0] < 80 and alarms[1] > 90


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: pooled_variance([1, -1], 3), "stds"),
        (lambda: pooled_variance([1, 1], [3, 1]), "counts"),
        (lambda: pool_models(np.ones((2, 3))), "square"),
        (lambda: pool_models([[1, np.nan], [1, 1]]), "NaN"),
        (lambda: Replicates(1, 1, 1), "n must"),
        (lambda: compare_methods(np.eye(3), SECOND), "pool_models"),
        (lambda: compare_methods([0.1, 0.1, 0.1], SECOND), "zero"),
        (lambda: compare_methods(FIRST, SECOND, confidence=95), "fraction"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.filterwarnings("ignore::chemolib.ChemolibWarning")
@pytest.mark.parametrize("analyte", ["A", "B"])
@pytest.mark.parametrize("concentration", [0.08, 0.15])
def test_shift_correction_lowers_the_twins_error(analyte, concentration):
    twin, errors = sulfonate_twin(analyte, concentration), []
    for i, j in np.ndindex(3, 3):
        standard, raw = twin.pair(i, j)
        aligned = align_window(*twin.pair(i, j, margin=10), 2).sample
        errors.append([gram(standard, m, 2).ratio / twin.ratios[i, j] - 1 for m in (raw, aligned)])
    before, after = np.abs(errors).mean(axis=0)
    assert after < before / 2
