import numpy as np
import pytest

from chemolib import gram
from chemolib.simulate import sulfonate_twin


@pytest.mark.parametrize("analyte", ["A", "B"])
def test_gram_finds_the_stated_truth_once_the_stated_shift_is_undone(analyte):
    twin = sulfonate_twin(analyte, jitter=0, noise=0)
    sample = twin.cut(twin.samples[2], offset=round(twin.shifts[1, 2]))
    found = gram(twin.cut(twin.standards[1]), sample, 2)
    assert found.ratio == pytest.approx(twin.ratios[1, 2], rel=1e-4)
    assert np.allclose(found.spectra, twin.spectra, atol=1e-4)


def test_the_blank_window_holds_only_noise():
    twin = sulfonate_twin(noise=0.03)
    assert twin.samples[0].crop(twin.blank_window).signal.std() == pytest.approx(0.03, rel=0.03)


def test_a_margin_widens_only_the_sample():
    standard, sample = sulfonate_twin().pair(margin=10)
    assert np.array_equal(standard.time, sample.time[10:-10])


def test_bad_input_is_refused():
    for options in [{"analyte": "C"}, {"noise": -1}, {"shift": np.nan}, {"n_replicates": 0}]:
        with pytest.raises(ValueError, match=next(iter(options))):
            sulfonate_twin(**options)
    with pytest.raises(ValueError, match="leave the run"):
        sulfonate_twin().pair(margin=200)
