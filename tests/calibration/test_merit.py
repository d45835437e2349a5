"""The propagated figures against repeated experiments."""

import numpy as np
import pytest

from chemolib import ChemolibWarning, gram, net_signal, simulate
from chemolib.calibration import figures_of_merit

TIME, CHANNELS = np.arange(20.0), np.arange(12.0)


def design(n_interferents=1, gap=3.0, ratio=0.5):
    """An exact standard and sample, whose peaks and bands lie ``gap`` steps apart."""
    offsets = gap * np.array([0, 1, -1])[: n_interferents + 1]
    x = np.column_stack([simulate.gaussian_peak(TIME, 10 + d, 2.2) for d in offsets])
    y = np.column_stack([simulate.gaussian_peak(CHANNELS, 6 - d, 1.6) for d in offsets])
    amounts = np.array([ratio, 1.5, 0.8])[: n_interferents + 1]
    return np.outer(x[:, 0], y[:, 0]), (x * amounts) @ y.T


def repeats(n, m, factors, alpha, sd, count=1500):
    """GRAM's ratios, 2 × count. Each draw is used with both signs, so the mean shows the bias."""
    rng = np.random.default_rng(1)
    sign = np.array([1, -1])[:, None, None, None]
    n, m = (
        run + level * sign * rng.standard_normal((count, *run.shape))
        for run, level in zip((n, m), np.broadcast_to(sd, 2), strict=True)
    )
    q = m + alpha * n
    v = np.linalg.eigh(q.swapaxes(2, 3) @ q)[1][..., -factors:]
    left = (q @ v).swapaxes(2, 3)
    shares = np.linalg.eigvals(np.linalg.solve(left @ q @ v, left @ n @ v))
    return 1 / shares.real.max(axis=2) - alpha


def merit_of(n, m, factors, alpha, sd):
    return figures_of_merit(n, m, gram(n, m, factors, alpha=alpha), noise=sd)


def test_the_repeats_are_gram():
    n, m = design()
    assert repeats(n, m, 2, 3.0, 0.0, 1) == pytest.approx(gram(n, m, 2, alpha=3.0).ratio)


@pytest.mark.parametrize(
    ("n_interferents", "gap", "alpha", "sd"),
    [
        (0, 3, 0.0, 0.01),
        (0, 3, 2.0, 0.01),
        (1, 3, 0.3, 0.01),
        (1, 3, 2.0, 0.01),
        (1, 1.5, 1.0, 0.005),
        (1, 1.5, 6.0, 0.003),
        (2, 3, 1.0, 0.01),
        (2, 2, 5.0, 0.002),
        (1, 3, 1.0, (0.02, 0.005)),
    ],
)
def test_scatter_and_bias(n_interferents, gap, alpha, sd):
    n, m = design(n_interferents, gap)
    merit = merit_of(n, m, n_interferents + 1, alpha, sd)
    ratios = repeats(n, m, n_interferents + 1, alpha, sd)
    assert merit.standard_error == pytest.approx(ratios.std(), rel=0.06)
    doubt = ratios.mean(axis=0).std() / np.sqrt(ratios.shape[1])
    assert abs(ratios.mean() - 0.5 - merit.bias) < 3.5 * doubt + 0.02 * abs(merit.bias)


def test_alpha_moves_the_bias_through_zero_and_leaves_the_scatter():
    low, best, high = (merit_of(*design(), 2, alpha, 0.01) for alpha in (0.5, 2.0, 8.0))
    assert low.bias > 5 * abs(best.bias) and high.bias < -5 * abs(best.bias)
    assert low.standard_error == pytest.approx(high.standard_error)


@pytest.mark.parametrize(
    ("n_interferents", "gap", "alpha", "sd"),
    [(0, 3, 1.0, 0.04), (1, 2, 1.0, 0.01), (1, 3, 0.4, 0.02), (2, 3, 3.0, 0.01)],
)
def test_limits(n_interferents, gap, alpha, sd):
    factors = n_interferents + 1
    merit = merit_of(*design(n_interferents, gap), factors, alpha, sd)
    blank, faint, weak = (
        repeats(*design(n_interferents, gap, ratio), factors, alpha, sd, 800)
        for ratio in (0, merit.detection_limit, merit.quantitation_limit)
    )
    assert (blank > merit.decision_limit).mean() == pytest.approx(0.05, abs=0.02)
    assert (faint > merit.decision_limit).mean() == pytest.approx(0.95, abs=0.02)
    assert weak.std() / merit.quantitation_limit == pytest.approx(0.1, rel=0.08)


@pytest.mark.parametrize("n_interferents", [0, 1, 2])
def test_sensitivity_is_the_length_of_the_net_signal(n_interferents):
    n, m = design(n_interferents)
    merit = figures_of_merit(n, m, n_interferents + 1, concentration=4)
    net = net_signal(n, m, n_interferents + 1, concentration=4)
    assert merit.concentration == pytest.approx(2)
    assert merit.sensitivity == pytest.approx(np.linalg.norm(net.sensitivity))
    assert merit.selectivity == pytest.approx(4 * merit.sensitivity / np.linalg.norm(n))


def test_one_noisy_pair_gives_the_figures_of_the_exact_one():
    n, m = design()
    exact = figures_of_merit(n, m, 2, noise=(0.005, 0.01))
    found = figures_of_merit(simulate.add_noise(n, 0.005), simulate.add_noise(m, 0.01, seed=1), 2)
    assert found.noise == pytest.approx(exact.noise, rel=0.15)
    assert found.standard_error == pytest.approx(exact.standard_error, rel=0.15)
    assert found.bias == pytest.approx(exact.bias, rel=0.35)


def test_a_shift_gives_a_warning():
    pair = simulate.overlapped_pair(shift=0.003)
    with pytest.warns(ChemolibWarning, match="more than white noise"):
        figures_of_merit(pair.standard, pair.sample, 2)


def test_a_drowned_standard_has_no_limits():
    with pytest.warns(ChemolibWarning, match="hardly rises"):
        merit = figures_of_merit(*design(), 2, noise=5)
    assert merit.detection_limit == merit.quantitation_limit == np.inf


@pytest.mark.parametrize("noise", [-1, np.nan, "low", (1, 2, 3)])
def test_bad_noise(noise):
    with pytest.raises(ValueError, match="noise must be"):
        figures_of_merit(*design(), 2, noise=noise)
