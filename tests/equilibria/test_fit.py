from dataclasses import replace

import numpy as np
import pytest

from chemolib import ChemolibWarning, ConvergenceWarning, simulate
from chemolib.equilibria import Model, Titration, dilute, fit_titrations, speciate

ACID = Model(["A", "H"], {"HA": ((1, 1), 7), "H2A": ((1, 2), 12), "OH": ((0, -1), -14)})
UNKNOWN, ABSORBING = ["HA", "H2A"], ["A", "HA", "H2A"]
SPECTRA = np.array([[900, 300, 100], [400, 800, 200], [100, 300, 700], [50, 100, 400]])
PH = np.linspace(3, 9, 12)


def titration(totals=(1e-3,), ph=PH):
    found = speciate(ACID, totals, ph=ph)
    return Titration(np.column_stack([found[name] for name in ABSORBING]) @ SPECTRA.T, totals, ph)


def test_constants_and_spectra_come_back_without_a_ph_meter():
    diluted = titration(dilute([1e-3, 2.5e-3], [0, -0.01], 10, np.linspace(0, 3, 25)), None)
    fit = fit_titrations(ACID.with_constants({"HA": 8, "H2A": 12.5}), diluted, UNKNOWN, ABSORBING)
    np.testing.assert_allclose(fit.log_beta, [7, 12], atol=1e-6)
    np.testing.assert_allclose(fit.spectra[0], SPECTRA, rtol=1e-5)
    assert fit.converged and (np.diff(fit.loss_history) <= 0).all()


@pytest.mark.parametrize("spectra", ["global", "local"])
def test_standard_errors_and_sigma_match_monte_carlo(spectra):
    rng, clean, fits = np.random.default_rng(0), [titration(), titration([5e-4])], []
    for _ in range(80):
        noisy = [replace(t, run=simulate.add_noise(t.run, 0.002, seed=rng)) for t in clean]
        fits.append(fit_titrations(ACID, noisy, UNKNOWN, ABSORBING, spectra=spectra))
    scores = np.array([(fit.log_beta - [7, 12]) / fit.errors for fit in fits])
    assert np.abs(scores.std(axis=0) - 1).max() < 0.24  # three standard errors
    assert np.abs(scores.mean(axis=0)).max() < 0.34
    assert np.mean([fit.sigma for fit in fits]) == pytest.approx(0.002, rel=0.03)


def test_local_spectra_may_have_other_channels():
    series = [titration(), replace(titration(), run=titration().run[:, :2])]
    fit = fit_titrations(ACID, series, UNKNOWN, ABSORBING, spectra="local")
    np.testing.assert_allclose(fit.spectra[1], SPECTRA[:2], rtol=1e-6)
    with pytest.raises(ValueError, match="same channels"):
        fit_titrations(ACID, series, UNKNOWN, ABSORBING)


def test_doubtful_fits_warn():
    with pytest.warns(ChemolibWarning, match="do not determine log β of OH"):
        fit_titrations(ACID, titration(), ["HA", "OH"], ABSORBING)
    with pytest.warns(ConvergenceWarning):
        fit_titrations(ACID.with_constants({"HA": 7.5}), titration(), "HA", ABSORBING, max_iter=1)


def test_bad_input_is_refused():
    with pytest.raises(ValueError, match="Each name in unknown"):
        fit_titrations(ACID, titration(), ["A"], ABSORBING)
    with pytest.raises(ValueError, match="12 spectra"):
        fit_titrations(ACID, replace(titration(), ph=PH[1:]), UNKNOWN, ABSORBING)
    with pytest.raises(ValueError, match="more points"):
        fit_titrations(ACID, titration(ph=[4, 6, 8]), UNKNOWN, ABSORBING)
