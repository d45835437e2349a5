import dataclasses

import numpy as np
import pytest
from scipy import optimize

from chemolib import ChemolibWarning, Run
from chemolib.resolution import tmca


def system(amounts, noise=0.0):
    """A run, its spectra and its true profiles, for solutes that share a plug."""
    rng, n = np.random.default_rng(1), len(amounts)
    ph = np.linspace(5, 11, 40)[:, None]
    plug, basic = np.exp(-((ph - 8) ** 2) / 4), 1 / (1 + 10 ** (np.linspace(7, 9, n) - ph))
    profiles = np.empty((40, 2 * n))
    profiles[:, ::2], profiles[:, 1::2] = plug * (1 - basic), plug * basic
    spectra = rng.random((25, 2 * n))
    run = (profiles * np.repeat(amounts, 2)) @ spectra.T
    return run + noise * rng.standard_normal(run.shape), spectra, profiles


@pytest.mark.parametrize("shared", [False, True])
@pytest.mark.parametrize("amounts", [[2.0], [2.0, 0.5], [1e-6, 3e-6, 2e-7, 5e-6]])
def test_recovers_the_truth(amounts, shared):
    run, spectra, profiles = system(amounts)
    found = tmca(Run(run), spectra, amounts[0] if shared else amounts, shared_total=shared)
    np.testing.assert_allclose(found.concentrations, amounts)
    np.testing.assert_allclose(found.profiles, profiles, atol=1e-10)
    np.testing.assert_allclose(found.totals, profiles[:, ::2] + profiles[:, 1::2])
    np.testing.assert_allclose(found.fitted, run)
    assert found.relative_residual < 1e-12


def test_closed_form_is_the_minimum_of_equation_26():
    run, spectra, _ = system([2.0, 0.5], noise=0.05)

    def misfit(alpha):
        core = np.array([[2, 0, 0, alpha], [-2, 2, 0, 0], [0, 0, 1, -1]]) @ spectra.T
        return np.linalg.norm(run - run @ np.linalg.pinv(core) @ core) / np.linalg.norm(run)

    best = optimize.minimize_scalar(misfit, bracket=(0.1, 1), tol=1e-12)
    found = tmca(run, spectra, 2, shared_total=True)
    assert found.concentrations[1] == pytest.approx(best.x, rel=1e-5)
    assert found.relative_residual == pytest.approx(best.fun)


def test_shared_total_fits_less_noise():
    run, spectra, profiles = system([2.0, 0.5], noise=0.05)
    free, shared = (tmca(run, spectra, [2, 0.5], shared_total=s) for s in (False, True))
    assert free.relative_residual < shared.relative_residual
    assert np.linalg.norm(shared.profiles - profiles) < np.linalg.norm(free.profiles - profiles)
    assert np.linalg.matrix_rank(shared.profiles) == 3


def test_shared_total_uses_only_the_first_concentration():
    run, spectra, _ = system([2.0, 0.5])
    found = tmca(run, spectra, [2, np.nan], shared_total=True)
    np.testing.assert_allclose(found.concentrations, [2, 0.5])


def test_result_is_frozen_and_apart_from_the_inputs():
    run, spectra, _ = system([2.0, 0.5])
    amounts = np.array([2.0, 0.5])
    for array in (run, spectra, amounts):
        array.flags.writeable = False
    found = tmca(run, spectra, amounts)
    assert not np.shares_memory(found.concentrations, amounts)
    with pytest.raises(dataclasses.FrozenInstanceError):
        found.totals = None


def test_warns_of_a_negative_concentration():
    run, spectra, _ = system([2.0, -0.5])
    with pytest.warns(ChemolibWarning, match="negative"):
        tmca(run, spectra, 2, shared_total=True)


@pytest.mark.parametrize(("amounts", "solute"), [([0.0, 1.0], 1), ([1.0, 0.0], 2)])
def test_refuses_an_absent_solute(amounts, solute):
    run, spectra, _ = system(amounts)
    with pytest.raises(ValueError, match=f"none of solute {solute}"):
        tmca(run, spectra, 1, shared_total=True)


RUN, SPECTRA, _ = system([2.0, 0.5])


@pytest.mark.parametrize("shared", [False, True])
@pytest.mark.parametrize(
    ("run", "spectra", "amounts", "message"),
    [
        (0 * RUN, SPECTRA, [2, 1], "all zero"),
        (np.nan * RUN, SPECTRA, [2, 1], "run has .* NaN"),
        (RUN, np.nan * SPECTRA, [2, 1], "spectra has .* NaN"),
        (RUN, SPECTRA.T, [2, 1], "Transpose"),
        (RUN, SPECTRA[:, :3], [2, 1], "two for each solute"),
        (RUN, SPECTRA[:, [0, 1, 2, 0]], [2, 1], "linearly dependent"),
        (RUN, SPECTRA * [1, 1, 1, 0], [2, 1], "linearly dependent"),
        (RUN[:, :3], SPECTRA[:3], [2, 1], "linearly dependent"),
        (RUN, SPECTRA, [2, 2, 1, 1], "one for each"),
        (RUN, SPECTRA, [0, 1], "positive"),
    ],
)
def test_bad_input(run, spectra, amounts, message, shared):
    with pytest.raises(ValueError, match=message):
        tmca(run, spectra, amounts, shared_total=shared)
