import numpy as np
import pytest
from scipy import stats

from chemolib import Run, simulate


@pytest.mark.parametrize("tail", [0.01, 0.5, 2, 30])
def test_the_tailing_peak_is_an_exponentially_modified_gaussian(tail):
    time = np.linspace(-200, 400, 1201)
    expected = stats.exponnorm.pdf(time, tail / 2, 5, 2) * 2 * np.sqrt(2 * np.pi)
    assert np.allclose(simulate.tailing_peak(time, 5, 2, tail), expected)


def test_noise_has_the_stated_size_in_each_channel():
    run = Run(np.full((20_000, 2), 100.0), name="flat")
    noisy = simulate.add_noise(run, [3, 0], proportional=0.04)
    assert noisy.signal.std(axis=0) == pytest.approx([5, 4], rel=0.02)
    assert noisy.name == "flat"


def test_simulations_repeat_unless_the_seed_changes():
    assert np.array_equal(simulate.fia_twin().stack, simulate.fia_twin().stack)
    assert not np.array_equal(simulate.fia_twin().stack, simulate.fia_twin(seed=1).stack)


def test_a_mixture_needs_matching_components():
    with pytest.raises(ValueError, match="2 profiles, 3 spectra"):
        simulate.mixture(np.ones((5, 2)), np.ones((4, 3)))


@pytest.mark.parametrize("name", ["fia", "amino"])
def test_a_twin_has_the_layout_of_its_measurements(measured, name):
    real, twin = measured(name), getattr(simulate, f"{name}_twin")()
    assert real.measured and not twin.measured and "simulated" in twin.label
    assert (twin.analytes, twin.unit) == (real.analytes, real.unit)
    assert np.allclose(twin.concentrations, real.concentrations, rtol=0.1)
    assert np.allclose(twin.standard_concentrations, real.standard_concentrations, rtol=0.1)
