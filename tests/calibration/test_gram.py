from dataclasses import replace

import numpy as np
import pytest

from chemolib import ChemolibWarning, gram, nbra, rafa, rbl, simulate
from chemolib.calibration import li_transform

each_formulation = pytest.mark.parametrize("form", ["lorber", "sanchez", "wilson", "faber"])


def runs(in_standard, in_sample, seed=0, noise=0.0):
    rng = np.random.default_rng(seed)
    x, y = rng.random((40, len(in_sample))) ** 3, rng.random((30, len(in_sample))) ** 3
    pair = (simulate.mixture(x, y, c, noise=noise, seed=rng) for c in (in_standard, in_sample))
    return *pair, x, y


@each_formulation
@pytest.mark.parametrize("alpha", [0.05, 1, 20])
@pytest.mark.parametrize("own", [0, 0.5])
def test_exact_data_give_the_true_ratio_and_spectrum(form, alpha, own):
    for seed, ratio in enumerate(np.geomspace(0.05, 20, 8)):
        standard, sample, _, y = runs([1, 0, own], [ratio, 2, 0], seed)
        result = gram(standard, sample, 3 if own else 2, alpha=alpha, formulation=form)
        assert result.ratio == pytest.approx(ratio, rel=1e-8)
        assert np.allclose(result.spectra[:, result.analyte], y[:, 0] / np.linalg.norm(y[:, 0]))
        assert np.allclose(result.sample_profiles @ result.spectra.T, sample)
        assert np.allclose(result.standard_profiles @ result.spectra.T, standard)


@each_formulation
def test_an_absent_analyte_has_ratio_zero(form):
    standard, sample, *_ = runs([1, 0], [0, 2])
    result = gram(standard, sample, 2, formulation=form)
    assert result.ratio == pytest.approx(0, abs=1e-10)
    assert result.ratios[1] == np.inf


def test_a_spectrum_picks_the_analyte_from_a_mixed_standard():
    standard, sample, _, y = runs([1, 2, 1], [0.5, 3, 4])
    found = [gram(standard, sample, 3, spectrum=column).ratio for column in y.T]
    assert found == pytest.approx([0.5, 1.5, 4])
    with pytest.warns(ChemolibWarning, match="spectrum="):
        gram(standard, sample, 3)


def test_a_larger_impurity_of_the_standard_is_not_taken_for_the_analyte():
    standard, sample, *_ = runs([1, 0, 3], [0.7, 2, 0])
    with pytest.warns(ChemolibWarning, match="spectrum="):
        assert gram(standard, sample, 3).ratio == pytest.approx(0.7)


def test_too_few_factors_are_reported():
    pair = simulate.overlapped_pair()
    with pytest.warns(ChemolibWarning) as caught:
        gram(pair.standard, pair.sample, 1)
    assert any("more factors" in str(warning.message) for warning in caught)


def test_a_foreign_spectrum_is_reported():
    standard, sample, *_ = runs([1, 0], [1, 2])
    with pytest.warns(ChemolibWarning, match="No factor"):
        gram(standard, sample, 2, spectrum=np.arange(30))


@pytest.mark.parametrize("noise", [0, 1e-3])
def test_degeneracy_is_reported(noise):
    standard, sample, _, y = runs([1, 1, 0], [2, 2, 1], noise=noise)
    with pytest.warns(ChemolibWarning) as caught:
        result = gram(standard, sample, 3, spectrum=y[:, 0])
    assert any("eigenvalue is" in str(warning.message) for warning in caught)
    assert result.is_degenerate.tolist() == [True, True, False]
    assert result.ratio == pytest.approx(2, rel=1e-2)


def test_two_interferents_are_degenerate_but_harmless():
    result = gram(*runs([1, 0, 0], [2, 1, 3])[:2], 3)
    assert result.is_degenerate.tolist() == [False, True, True]
    assert result.ratio == pytest.approx(2) and "degenerate" in result.notes[0]


@each_formulation
def test_complex_eigenvalues_are_kept_and_reported(form):
    sample = np.array([[1.0, -0.5], [0.5, 1.0]])
    with pytest.warns(ChemolibWarning) as caught:
        result = gram(np.eye(2), sample, 2, formulation=form)
    assert any("complex" in str(warning.message) for warning in caught)
    assert np.allclose(np.sort_complex((1 / result.eigenvalues - 1).round(9)), [1 - 0.5j, 1 + 0.5j])
    assert np.allclose(result.profiles @ result.spectra.T, sample + np.eye(2))


def test_a_defective_system_is_reported():
    with pytest.warns(ChemolibWarning):
        assert gram(np.eye(2), [[2, 1], [0, 2]], 2).is_defective


def test_li_transform_is_a_real_similarity_transformation():
    for seed in range(20):
        matrix = np.random.default_rng(seed).normal(size=(6, 6))
        values, vectors = np.linalg.eig(matrix)
        blocks, real = li_transform(values, vectors * np.exp(1j * np.arange(6)))
        assert np.isrealobj(real) and np.allclose(real @ blocks @ np.linalg.inv(real), matrix)


def test_measured_amino_acids_agree_with_least_squares_that_knows_every_standard(measured):
    amino = measured("amino")
    *standards, sample = amino.runs[:4]
    design = np.column_stack([run.signal.ravel() for run in standards])
    expected = np.linalg.lstsq(design, sample.signal.ravel(), rcond=None)[0]
    # The two treat Rayleigh scatter, which is not bilinear, differently.
    assert [gram(run, sample, 3).ratio for run in standards] == pytest.approx(expected, rel=0.1)


@pytest.mark.parametrize("method", [gram, rafa, nbra, rbl])
def test_bad_input_says_what_is_wrong(method):
    pair = simulate.overlapped_pair()
    n, m = pair.standard, pair.sample
    for standard, sample, count, message in [
        (n, m.signal[1:], 2, "shape"),
        (n, np.where(m.signal > 50, np.nan, m.signal), 2, "NaN"),
        (n, m, 500, "at most"),
        (n, m, -1, "whole number"),
        (n, m, 1.5, "whole number"),
        (0 * n.signal, m, 2, "all zero"),
        (n, replace(m, unit="AU"), 2, "one unit"),
        (n, replace(m, channels=m.channels + 10), 2, "same channels"),
    ]:
        with pytest.raises(ValueError, match=message):
            method(standard, sample, count)


@each_formulation
def test_more_factors_than_exact_data_hold_are_refused(form):
    with pytest.raises(ValueError, match="rank 2"):
        gram(*runs([1, 0], [1, 2])[:2], 3, formulation=form)
