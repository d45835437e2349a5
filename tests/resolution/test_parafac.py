from itertools import product

import numpy as np
import pytest
import tensorly
from scipy import optimize
from tensorly.decomposition import parafac as peer

from chemolib import ChemolibWarning, ConvergenceWarning, dtld, parafac, simulate
from chemolib.calibration import calibrate_scores


def cube(seed=0, noise=0.0, shape=(6, 30, 20), size=3):
    rng = np.random.default_rng(seed)
    centres = shape[1] * (1 + np.arange(size)) / (size + 1)
    profiles = np.column_stack([simulate.gaussian_peak(range(shape[1]), c, 4) for c in centres])
    scores, spectra = rng.random((shape[0], size)), rng.random((shape[2], size)) ** 3
    stack = np.einsum("if,jf,kf->ijk", scores, profiles, spectra)
    return simulate.add_noise(stack, noise, seed=rng), scores


@pytest.mark.parametrize("method", [dtld, parafac])
@pytest.mark.parametrize("shape", [(6, 30, 20), (2, 30, 20), (9, 30, 2)])
@pytest.mark.parametrize("scale", [1e-9, 1e9])
def test_exact_data_give_the_true_scores(method, shape, scale):
    stack, scores = cube(shape=shape)
    model = method(scale * stack, 3)
    assert np.allclose(model.reconstruct() / scale, stack, atol=1e-8)
    assert calibrate_scores(model, scores).rmse.max() < 1e-7


def test_a_symmetric_design_does_not_defeat_the_direct_decomposition():
    design = simulate.factorial_design("linear")
    assert calibrate_scores(dtld(design.runs, 3), design.concentrations).rmse.max() < 1e-8


@pytest.mark.parametrize("seed", range(5))
def test_half_of_the_values_may_be_missing(seed):
    stack, _ = cube(seed)
    holes = np.where(np.random.default_rng(seed).random(stack.shape) < 0.5, np.nan, stack)
    assert np.allclose(parafac(holes, 3).reconstruct(), stack, atol=1e-5)


def test_the_highest_60_percent_may_be_masked():
    design = simulate.factorial_design("linear")
    model = parafac(design.runs, 3, weights=design.stack < np.quantile(design.stack, 0.4))
    assert calibrate_scores(model, design.concentrations).rmse.max() < 1e-5


def test_values_of_weight_zero_have_no_influence_and_inputs_stay_unchanged():
    stack, _ = cube(noise=0.01)
    weights = 1.0 * (stack < 0.4)
    wild, holes = np.where(weights, stack, 1e12), np.where(weights, stack, np.nan)
    for array in wild, holes, weights:
        array.flags.writeable = False
    assert np.allclose(
        parafac(wild, 3, weights=weights).scores, parafac(holes, 3).scores, atol=1e-9
    )


def test_weights_by_channel_equal_scaling_the_channels():
    stack, _ = cube(noise=0.02)
    weights = np.geomspace(0.01, 50, 20)
    scaled = parafac(stack * weights**0.5, 3)
    assert parafac(stack, 3, weights=weights).loss == pytest.approx(scaled.loss, rel=1e-6)


@pytest.mark.parametrize(
    ("non_negative", "unimodal"), list(product([False, True, "spectra"], [False, True]))
)
def test_constraints_weights_and_gaps_combine(non_negative, unimodal):
    stack, scores = cube(noise=0.03)
    rng = np.random.default_rng(1)
    weights = 3 * rng.random(stack.shape)
    stack[rng.random(stack.shape) < 0.2] = np.nan
    model = parafac(stack, 3, weights=weights, non_negative=non_negative, unimodal=unimodal)

    assert model.loss == pytest.approx(np.nansum(weights * (stack - model.reconstruct()) ** 2))
    assert model.loss_history[-1] == model.loss and (np.diff(model.loss_history) <= 0).all()
    assert calibrate_scores(model, scores).rmse.max() < 0.03
    if non_negative:
        assert model.spectra.min() == 0
    if non_negative is True:
        assert min(model.scores.min(), model.profiles.min()) >= 0
    if unimodal:
        for column in model.profiles.T:
            steps, top = np.diff(column), column.argmax()
            assert (steps[:top] >= 0).all() and (steps[top:] <= 0).all()


def test_non_negativity_is_least_squares_not_clipping():
    stack, _ = cube(noise=0.1)
    weights = np.random.default_rng(1).random(stack.shape)
    model = parafac(stack, 3, weights=weights, non_negative=True, tol=1e-13)
    design = (model.scores[:, None] * model.spectra).reshape(-1, 3)
    for j, row in enumerate(model.profiles):
        root = weights[:, j].ravel() ** 0.5
        best = optimize.nnls(root[:, None] * design, root * stack[:, j].ravel())[0]
        assert np.allclose(row, best, atol=1e-5)
    assert (model.profiles == 0).any()


def test_order_sign_and_scale_do_not_depend_on_the_start():
    stack, _ = cube(noise=0.01)
    first = parafac(stack, 3, tol=1e-13)
    other = parafac(stack, 3, start=parafac(cube(5)[0], 3), n_starts=3, seed=4, tol=1e-13)
    assert np.allclose(first.scores, other.scores, atol=1e-4)
    assert np.allclose(np.linalg.norm(first.spectra, axis=0), 1) and (first.scores > -0.05).all()


def test_the_measured_amino_acids_fit_as_in_tensorly(measured):
    stack = measured("amino").stack
    model = parafac(stack, 3)
    theirs = tensorly.cp_to_tensor(peer(stack, 3, tol=1e-12, n_iter_max=500, linesearch=True))
    assert model.loss == pytest.approx(((stack - theirs) ** 2).sum(), rel=1e-6)
    assert np.allclose(tensorly.cp_to_tensor(model.to_tensorly()), model.reconstruct())


def test_new_samples_get_their_true_concentrations():
    stack, scores = cube(shape=(8, 30, 20))
    model = parafac(stack[:5], 3)
    new = np.where(stack[5:] > 0.3, np.nan, stack[5:])
    assert np.allclose(calibrate_scores(model, scores[:5]).predict(model.project(new)), scores[5:])


def test_one_standard_finds_its_factor_among_interferents():
    pair = simulate.overlapped_pair(ratio=0.3, interferent=4)
    line = calibrate_scores(parafac([pair.standard, pair.sample], 2), [10, np.nan])
    assert line.predicted[1, 0] == pytest.approx(3, rel=0.01)


def test_a_calibration_line_matches_numpy():
    known, scores = np.array([1.0, 2, 3, 4]), np.array([[2.9], [5.2], [6.8], [9.1]])
    line = calibrate_scores(scores, known, intercept=True)
    slope, intercept = np.polyfit(known, scores[:, 0], 1)
    assert line.rmse[0] == pytest.approx(np.std((scores[:, 0] - intercept) / slope - known))


def test_stopping_early_is_reported():
    with pytest.warns(ConvergenceWarning):
        model = parafac(cube(noise=0.1)[0], 3, max_iter=2)
    assert (model.converged, model.n_iter) == (False, 2)


def test_cancelling_factors_are_reported():
    stack = np.zeros((2, 2, 2))  # of rank three, with no best approximation of rank two
    stack[0, 0, 1] = stack[0, 1, 0] = stack[1, 0, 0] = 1
    with pytest.warns(ChemolibWarning) as caught:
        parafac(simulate.add_noise(stack, 1e-4), 2, n_starts=3)
    assert any("cancel" in str(warning.message) for warning in caught)


@pytest.mark.parametrize("options", [{}, {"non_negative": True, "unimodal": True}])
@pytest.mark.parametrize(("mode", "name"), [(0, "sample"), (1, "time"), (2, "channel")])
def test_a_slice_without_weight_is_reported_and_harms_nothing_else(mode, name, options):
    stack, _ = cube()
    weights = np.ones(stack.shape)
    np.moveaxis(weights, mode, 0)[4] = 0
    with pytest.warns(ChemolibWarning, match=f"{name} index 4"):
        model = parafac(stack, 3, weights=weights, **options)
    assert np.allclose(weights * model.reconstruct(), weights * stack, atol=1e-4)


@pytest.mark.filterwarnings("ignore::chemolib.ChemolibWarning")
@pytest.mark.parametrize("options", [{}, {"non_negative": True}, {"unimodal": True}])
def test_hopeless_problems_give_finite_factors(options):
    one = cube(size=1)[0]
    for stack in (
        one,
        -one,
        np.ones((4, 5, 6)),
        np.where(one > 0.01, np.nan, one),
        1.0 * (one > 0.6),
    ):
        model = parafac(stack, 4, max_iter=30, **options)
        assert np.isfinite(np.vstack([model.scores, model.profiles, model.spectra])).all()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"n_factors": 21}, "at most 20"),
        ({"runs": np.ones((5, 4))}, "sample × time × channel"),
        ({"runs": [np.ones((5, 4)), np.ones((6, 4))]}, "same times"),
        ({"runs": np.full((3, 4, 5), np.inf)}, "infinite"),
        ({"runs": np.ones((1, 4, 5))}, "two runs"),
        ({"weights": -1}, "negative"),
        ({"weights": 0}, "No signal"),
        ({"weights": np.ones(7)}, "shape"),
        ({"non_negative": "spectrum"}, "'spectra'"),
    ],
)
def test_bad_input_says_what_is_wrong(change, message):
    with pytest.raises(ValueError, match=message):
        parafac(**{"runs": cube()[0], "n_factors": 3} | change)


@pytest.mark.parametrize("seed", range(8))  # the direct start fails for 4 and 5
def test_the_tails_of_peaks_suffice_without_asking_for_more_starts(seed):
    rng = np.random.default_rng(seed)
    scores = rng.uniform(0.1, 1, (8, 3))
    profiles = [simulate.tailing_peak(range(50), centre, 3, 2) for centre in (15, 22, 29)]
    bands = rng.uniform([0, 2, 0.2], [30, 6, 1], (3, 3, 3))
    spectra = [simulate.band_spectrum(range(40), own) for own in bands]
    stack = np.einsum("if,fj,fk->ijk", scores, profiles, spectra)
    model = parafac(stack, 3, weights=stack < np.quantile(stack, 0.7))
    assert calibrate_scores(model, scores).rmse.max() < 1e-4
