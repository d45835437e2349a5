import numpy as np
import pytest

from chemolib.simulate import drift_twin


def retention(temperature, flow):
    run = drift_twin(temperature, flow, amounts=[0, 0, 0, 1], noise=0)
    return np.average(run.time, weights=run.signal.sum(axis=1))


def test_the_axes_are_the_published_ones_and_the_rank_is_four():
    run = drift_twin(noise=0)
    assert np.allclose(np.diff(run.time), 1 / 60)
    assert run.channels[[0, -1]].tolist() == [250, 400]
    assert np.linalg.matrix_rank(run.signal) == 4


def test_retention_follows_the_flow_and_van_t_hoff():
    assert retention(30, 1.25) == pytest.approx(retention(30, 1) / 1.25)
    cold, warm = (retention(t, 1) / 2.5 - 1 for t in (25, 40))
    enthalpy = 8.314 * np.log(warm / cold) / (1 / 298.15 - 1 / 313.15)
    assert enthalpy == pytest.approx(-10_000, rel=1e-3)


@pytest.mark.parametrize(
    "bad", [{"temperature": 298}, {"flow": 0}, {"amounts": [1, 2]}, {"enthalpies": np.nan}]
)
def test_bad_input_is_named(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        drift_twin(**bad)
