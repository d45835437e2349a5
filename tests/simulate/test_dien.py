from dataclasses import replace

import numpy as np
import pytest

from chemolib import rac, simulate
from chemolib.equilibria import fit_titrations

TRUTH = {"CuL": 16.548, "CuLH-1": 7.3, "CuL2H": 30.39, "CuL2": 21.624}
TRUE = np.array(list(TRUTH.values()))


def fit(twin, titrations, spectra):
    guess = twin.model.with_constants({"CuL": 16, "CuLH-1": 7, "CuL2H": 30, "CuL2": 21})
    return fit_titrations(guess, titrations, list(TRUTH), twin.absorbing, spectra=spectra)


def test_a_perfect_twin_returns_its_constants_and_spectra():
    twin = simulate.dien_twin(offsets=(0, 0, 0), noise=0)
    found = fit(twin, twin.titrations, "global")
    np.testing.assert_allclose(found.log_beta, TRUE, atol=1e-6)
    np.testing.assert_allclose(found.spectra[0], twin.spectra, atol=1e-4)


@pytest.mark.parametrize("seed", range(2))
def test_the_pattern_of_table_1(seed):
    twin = simulate.dien_twin(seed=seed)
    first, *others = raw = twin.titrations
    # Five species absorb, but only four factors stand above the noise.
    fixed = [first] + [
        replace(t, run=rac(first.run, t.run, 4, axis="baseline", degree=0).corrected)
        for t in others
    ]
    b, c, d, e = (fit(twin, s, mode) for mode in ("local", "global") for s in (raw, fixed))
    assert (np.abs(b.log_beta - c.log_beta) < 0.5 * b.errors).all()
    assert b.sigma == pytest.approx(c.sigma, rel=0.01)
    assert d.sigma > 5 * b.sigma and (np.abs(d.log_beta - TRUE) > 5 * b.errors).all()
    assert e.sigma < 1.1 * b.sigma and (np.abs(e.log_beta - TRUE) < 4 * e.errors).all()


def test_offsets_must_be_three():
    with pytest.raises(ValueError, match="three"):
        simulate.dien_twin(offsets=[0.1])
