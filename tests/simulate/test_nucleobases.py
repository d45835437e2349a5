import os
from pathlib import Path

import numpy as np
import pytest

from chemolib.simulate import nucleobase_spectra


@pytest.mark.parametrize(("column", "code"), [(0, "F06"), (1, "F07")])
def test_the_bands_follow_the_measured_spectra(column, code):
    path = Path(os.environ.get("CHEMOLIB_DATA", ""), "spectra", f"{code}.absorption.txt")
    if not path.is_file():
        pytest.skip("the PhotochemCAD spectra are not available")
    table = np.loadtxt(path, skiprows=1)
    channels, measured = table[table[:, 0] <= 320].T
    assert np.abs(nucleobase_spectra(channels)[:, column] - measured / measured.max()).max() < 0.06


def test_the_maxima_are_where_the_docstring_says():
    channels = np.arange(250.0, 321)
    spectra = nucleobase_spectra(channels)
    assert channels[spectra.argmax(axis=0)] == pytest.approx([260, 273], abs=1)
    assert spectra.max(axis=0) == pytest.approx(1, abs=0.02)


@pytest.mark.parametrize("bad", [[], 260, [[260]], [np.nan]])
def test_bad_channels_are_refused(bad):
    with pytest.raises(ValueError, match="channels"):
        nucleobase_spectra(bad)
