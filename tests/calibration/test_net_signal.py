import numpy as np
import pytest
from matplotlib.figure import Figure

from chemolib import ChemolibWarning, Run, gram, net_noise, net_signal
from chemolib.plot import plot_net_signal
from chemolib.simulate import add_noise, gaussian_peak, overlapped_pair


def net_of(**options):
    pair = overlapped_pair(**options)
    return net_signal(pair.standard, pair.sample, 2)


@pytest.mark.filterwarnings("ignore::chemolib.ChemolibWarning")
@pytest.mark.parametrize("formulation", ["faber", "lorber", "sanchez", "wilson"])
@pytest.mark.parametrize("n_factors", [1, 2, 4])
@pytest.mark.parametrize(("shift", "alpha"), [(0, 1), (0.03, 1), (-0.02, 2.5)])
def test_slope_is_the_gram_prediction(formulation, n_factors, shift, alpha):
    pair = overlapped_pair(shift=shift)
    model = gram(pair.standard, pair.sample, n_factors, alpha=alpha, formulation=formulation)
    net = net_signal(pair.standard, pair.sample, model, concentration=3)
    assert abs(net.slope - 3 * model.ratio) < 1e-10
    assert abs(np.vdot(net.residuals, net.sensitivity)) < 1e-6


def test_exact_data_give_the_projections_of_the_true_interferent():
    pair = overlapped_pair(noise=0)
    net = net_signal(pair.standard, pair.sample, 2)
    x, y = pair.profiles[:, 1:], pair.spectra[:, 1:]
    left, right = (np.eye(len(a)) - a @ np.linalg.pinv(a) for a in (x, y))
    np.testing.assert_allclose(net.standard, left @ pair.standard.signal @ right, atol=1e-9)
    np.testing.assert_allclose(net.sensitivity, net.standard, atol=1e-9)
    np.testing.assert_allclose(net.sample, 0.6 * net.standard, atol=1e-9)
    assert net_noise(net, tolerance=0).outlier is False


@pytest.mark.parametrize("shift", [0, 0.02])
def test_both_methods_find_the_noise_and_the_shift(shift):
    pair = overlapped_pair(noise=0.5, shift=shift)
    net = net_signal(pair.standard, pair.sample, 2)
    baseline = np.outer(pair.profiles[:, 1], gaussian_peak(np.arange(71), 60, 5))
    for blank in (None, add_noise(baseline, 0.5, seed=9)):
        found = net_noise(net, blank)
        assert found.noise_sd == pytest.approx(0.5, rel=0.03)
        assert found.outlier is bool(shift)
        assert (found.residual_sd == pytest.approx(0.5, rel=0.03)) != bool(shift)


def test_noise_alone_seldom_fails_the_f_test():
    nets = [net_of(noise=2, seed=seed) for seed in range(60)]
    assert sum(net_noise(net, tolerance=0, significance=0.05).outlier for net in nets) <= 6


def test_misfit_does_not_depend_on_the_noise():
    exact, noisy = (net_noise(net_of(shift=0.02, noise=noise)).misfit for noise in (0, 1))
    assert noisy == pytest.approx(exact, rel=0.05)


def test_a_slight_misfit_is_significant_but_tolerated():
    net = net_of(shift=0.001, noise=0.01)
    assert not net_noise(net).outlier and net_noise(net, tolerance=0).outlier


def test_a_blank_with_a_foreign_spectrum_gives_no_verdict():
    blank = np.outer(np.linspace(0, 20, 81), gaussian_peak(np.arange(71), 60, 5))
    with pytest.warns(ChemolibWarning, match="model lacks"):
        assert net_noise(net_of(shift=0.02), add_noise(blank, 0.2)).outlier is None


@pytest.mark.filterwarnings("ignore::chemolib.ChemolibWarning")
def test_an_interferent_in_the_standards_place_gives_no_verdict():
    net = net_of(shift=-0.08)
    with pytest.warns(ChemolibWarning, match="lost in its noise"):
        assert net_noise(net).outlier is None


def test_bad_input():
    pair, net = overlapped_pair(), net_of()
    n, m = pair.standard.signal, pair.sample.signal
    with pytest.warns(ChemolibWarning, match="standard first"):
        net_signal(m, n, gram(n, m, 2))
    for message, call in {
        "fitted to": lambda: net_signal(n[1:], m[1:], gram(n, m, 2)),
        "concentration": lambda: net_signal(n, m, 2, concentration=0),
        "as many times": lambda: net_noise(net, m[1:]),
        "Convert": lambda: net_noise(net, Run(m, unit="AU")),
        "significance": lambda: net_noise(net, significance=5),
        "result of net_signal": lambda: net_noise(gram(n, m, 2)),
        "no room": lambda: net_noise(net_signal(n[:, [15, 28]], m[:, [15, 28]], 2)),
        "come from net_signal": lambda: plot_net_signal(gram(n, m, 2)),
    }.items():
        with pytest.raises(ValueError, match=message):
            call()


def test_plot_shows_every_point_and_the_fitted_line():
    net = net_of()
    points, line = plot_net_signal(net, ax=Figure().subplots()).lines
    np.testing.assert_array_equal(points.get_ydata(), net.sample.ravel())
    np.testing.assert_allclose(line.get_ydata(), net.slope * line.get_xdata())
