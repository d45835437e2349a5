import numpy as np
import pytest

from chemolib import align_window, gram
from chemolib.simulate import pah_twin


def test_the_narrow_window_is_the_middle_of_the_wide_one():
    narrow = pah_twin()
    assert narrow.time[0] == 77
    assert np.array_equal(narrow.signal, pah_twin(wide=True).signal[5:-5])


@pytest.mark.parametrize("shift", [1, 1.8, 2.3])
@pytest.mark.parametrize("content", ["AB", "ABC"])
def test_shift_correction_lowers_the_error(content, shift):
    standard, k = pah_twin("B"), len(content)
    before = gram(standard, pah_twin(content, shift, seed=1), k).ratio
    aligned = align_window(standard, pah_twin(content, shift, wide=True, seed=1))
    assert abs(gram(standard, aligned.sample, k).ratio - 1) < abs(before - 1) / 2


@pytest.mark.parametrize("arguments", [("AD",), ("",), ("AB", [1, 2, 3]), ("A", np.nan)])
def test_refuses_bad_input(arguments):
    with pytest.raises(ValueError, match="must be"):
        pah_twin(*arguments)
