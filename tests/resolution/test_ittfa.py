import numpy as np
import pytest

from chemolib import ChemolibWarning, ConvergenceWarning, ittfa
from chemolib.simulate import gaussian_peak, mixture, pah_twin


@pytest.mark.parametrize("noise", [0, 0.03, 0.3])
@pytest.mark.parametrize("content", ["B", "AB", "ABC"])
def test_counts_and_resolves_the_peaks(content, noise):
    found = ittfa(pah_twin(content, wide=True, noise=noise))
    assert found.n_factors == len(content) and found.converged
    assert found.n_iter == found.loss_history.size
    for key, profile, spectrum in zip(content, found.profiles.T, found.spectra.T, strict=True):
        u, _, vt = np.linalg.svd(pah_twin(key, wide=True, noise=0).signal)
        assert abs(u[:, 0] @ profile) > 0.98 * np.linalg.norm(profile)
        assert abs(vt[0] @ spectrum) > 0.99
        top = profile.argmax()
        assert profile.min() >= 0
        assert (np.diff(profile[: top + 1]) >= 0).all() and (np.diff(profile[top:]) <= 0).all()


def test_the_factors_rebuild_the_run():
    run = pah_twin("ABC", noise=0)
    found = ittfa(run, 3)
    assert np.abs(found.profiles @ found.spectra.T - run.signal).max() < 0.01 * run.signal.max()


def test_the_curves_are_distances_of_needles():
    run = pah_twin("AB")
    u = np.linalg.svd(run.signal)[0][:, :2]
    distances = np.linalg.norm(u @ u.T - np.eye(len(u)), axis=0)
    assert np.allclose(ittfa(run).curves[:, 1], 1 - distances)


def test_a_few_channels_are_enough():
    profiles = np.transpose([gaussian_peak(np.arange(50), centre, 4) for centre in (20, 30)])
    found = ittfa(mixture(profiles, [[1, 0.2], [0.5, 0.5], [0.1, 1]], noise=1e-4))
    assert found.profiles.argmax(axis=0).tolist() == [20, 30]


def test_warns_of_an_embedded_peak():
    profiles = np.transpose([gaussian_peak(np.arange(80), 40, width) for width in (2, 8)])
    spectra = np.random.default_rng(0).random((20, 2))
    with pytest.warns(ChemolibWarning, match="embedded"):
        ittfa(mixture(profiles, spectra, noise=1e-3))


def test_warns_when_stopped_early():
    with pytest.warns(ConvergenceWarning):
        assert not ittfa(pah_twin("AB"), max_iter=2).converged


def test_refuses_bad_input():
    with pytest.raises(ValueError, match="rank 1"):
        ittfa(pah_twin("B", noise=0), 2)
    with pytest.raises(ValueError, match="all zero"):
        ittfa(np.zeros((20, 20)))
