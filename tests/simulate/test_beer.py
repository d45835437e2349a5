import numpy as np
import pytest

from chemolib import dtld, simulate


def test_the_design_has_the_published_size_height_and_correlations():
    stack = simulate.factorial_design("linear").stack
    assert stack.shape == (27, 50, 100) and stack.max() == pytest.approx(3)
    model = dtld(stack, 3)
    for factors, low, high in (model.profiles, 0.73, 0.78), (model.spectra, 0.49, 0.88):
        correlations = np.corrcoef(factors.T)[np.triu_indices(3, 1)]
        assert low <= correlations.min() and correlations.max() <= high


@pytest.mark.parametrize("kind", ["piecewise", "stray_light"])
def test_a_detector_never_reads_less_for_more(kind):
    assert (np.diff(simulate.detector_response(np.linspace(0, 10, 200), kind)) >= 0).all()
