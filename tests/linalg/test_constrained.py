import numpy as np
import pytest
from scipy import optimize

from chemolib.linalg import nnls, unimodal_fit


@pytest.mark.parametrize("size", [1, 3, 8])
def test_nnls_matches_scipy(size):
    rng = np.random.default_rng(size)
    design = rng.random((20, size)) + 3 * rng.random((20, 1))
    targets = design @ rng.normal(size=(size, 200)) + rng.normal(size=(20, 200))
    expected = np.transpose([optimize.nnls(design, y)[0] for y in targets.T])
    assert np.allclose(nnls(design, targets), expected, atol=1e-8)


def test_nnls_copes_with_repeated_and_empty_columns():
    design = np.array([[1.0, 1, 0], [2, 2, 0]])
    assert np.allclose(design @ nnls(design, [3, 6]), [3, 6])


@pytest.mark.parametrize("non_negative", [False, True])
def test_the_unimodal_fit_is_the_best_over_all_places_of_the_peak(non_negative):
    rng = np.random.default_rng(0)
    for _ in range(30):
        y, w = rng.normal(size=7), rng.random(7) + 0.01
        losses = []
        for peak in range(8):
            # Steps up before the peak and steps down after it, as a non-negative regression.
            steps = np.zeros((7, 7))
            steps[:peak, :peak] = np.tri(peak)
            steps[peak:, peak:] = np.tri(7 - peak).T
            floor = 0 if non_negative else -100
            losses.append(optimize.nnls(w[:, None] ** 0.5 * steps, w**0.5 * (y - floor))[1] ** 2)
        fit = unimodal_fit(y, w, non_negative=non_negative)
        assert w @ (y - fit) ** 2 == pytest.approx(min(losses), abs=1e-8)
