from dataclasses import replace

import numpy as np

from chemolib import simulate
from chemolib.plot import plot_factors


def test_a_run_is_drawn_with_units_and_its_name_as_text():
    run = replace(simulate.overlapped_pair().sample, name=r"lot $\oops$")
    ax = run.plot()
    ax.figure.canvas.draw()
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("time (min)", "wavelength (nm)")
    assert np.array_equal(ax.collections[0].get_array(), run.signal.T)


def test_factors_are_drawn_against_their_axis():
    pair = simulate.overlapped_pair()
    line = plot_factors(pair.sample, pair.spectra, "channels").lines[1]
    assert np.array_equal(line.get_xydata().T, [pair.sample.channels, pair.spectra[:, 1]])
