import numpy as np
import pytest

from chemolib import ConvergenceWarning, simulate
from chemolib.equilibria import Model, dilute, speciate

DIEN = simulate.dien_twin().model
WATER = Model(["H"], {"OH": ((-1,), -14)})


@pytest.mark.parametrize("totals", [(5e-3, 1e-2), (1e-3, 1e-3), (0.1, 1e-8), (1e-9, 0.5)])
def test_mass_balances_hold_from_ph_1_to_13_with_and_without_a_fixed_ph(totals):
    ph = np.linspace(1, 13, 121)
    sums = speciate(DIEN, totals, ph=ph).concentrations @ DIEN.stoichiometry
    assert np.abs(sums[:, :2] / totals - 1).max() < 1e-10
    free = speciate(DIEN, sums)
    assert np.abs(free.concentrations @ DIEN.stoichiometry / sums - 1).max() < 1e-10
    assert np.abs(free.ph - ph).max() < 1e-6


def test_a_diprotic_acid_follows_its_closed_form():
    model, ph = Model(["H", "A"], {"HA": ((1, 1), 9), "H2A": ((2, 1), 13)}), np.arange(1, 14)
    terms = 10.0 ** np.column_stack([0 * ph, 9 - ph, 13 - 2 * ph])
    found = speciate(model, [0.01], ph=ph).concentrations[:, 1:]
    np.testing.assert_allclose(found, 0.01 * terms / terms.sum(axis=1)[:, None], rtol=1e-10)


def test_a_strong_acid_titration_follows_its_closed_form():
    totals = dilute([0.1], [-0.1], 10, np.linspace(0, 20, 21))
    major = np.abs(totals[:, 0]) / 2 + np.sqrt(totals[:, 0] ** 2 / 4 + 1e-14)
    expected = np.where(totals[:, 0] > 0, major, 1e-14 / major)
    np.testing.assert_allclose(speciate(WATER, totals)["H"], expected, rtol=1e-10)


@pytest.mark.parametrize("log_beta", [-3, 3, 10, 40])
def test_a_one_to_one_complex_follows_its_quadratic(log_beta):
    m, ligand, k = 1e-3, np.linspace(0, 2e-3, 21), 10.0**-log_beta
    root = np.sqrt((m - ligand) ** 2 + 2 * k * (m + ligand) + k**2)
    model = Model(["M", "L"], {"ML": ((1, 1), log_beta)})
    found = speciate(model, np.column_stack([m + 0 * ligand, ligand]))
    np.testing.assert_allclose(found["ML"], 2 * m * ligand / (m + ligand + k + root), rtol=1e-10)


def test_random_tables_converge():
    rng = np.random.default_rng(0)
    for _ in range(60):
        rows = rng.integers([1, 0, -2], [4, 4, 4], (6, 3))
        table = {f"s{i}": (r, rng.uniform(0, 8) * (r.sum() - 1)) for i, r in enumerate(rows)}
        model = Model(["M", "L", "H"], table | {"OH": ((0, 0, -1), -14)})
        totals = 10 ** rng.uniform(-7, -1, (20, 3))
        totals[::2, 2] *= -1
        assert speciate(model, totals).converged


def test_stopping_early_warns():
    with pytest.warns(ConvergenceWarning):
        assert not speciate(DIEN, [1e-3, 2e-3], ph=7, max_iter=1).converged


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Model(["M"], {"M2": ((2, 0), 3)}), "1 coefficients"),
        (lambda: Model(["M"], {"M2": ((2,), 1e9)}), "logarithm"),
        (lambda: Model(["M"], {"M": ((2,), 3)}), "name of its own"),
        (lambda: speciate(DIEN, [1, 1, 1], ph=7), "each of Cu, L,"),
        (lambda: speciate(DIEN, [-1, 1], ph=7), "Cu is negative"),
        (lambda: speciate(DIEN, [np.nan, 1], ph=7), "NaN"),
        (lambda: speciate(DIEN, np.ones((3, 2)), ph=[6, 7]), "3 rows"),
        (lambda: dilute([1], [1], 10, [-1]), "negative"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
