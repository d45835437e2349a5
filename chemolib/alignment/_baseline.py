"""Rank annihilation correction of a baseline offset or drift."""

from dataclasses import replace

import numpy as np
from numpy.polynomial import polynomial

from chemolib._checks import check_comparable, check_count
from chemolib._result import warn
from chemolib.alignment import _warps
from chemolib.alignment._annihilate import minimise
from chemolib.alignment._rac_result import RacResult, make_result, percent_left
from chemolib.alignment._search import compress
from chemolib.run import Array, Run


def correct_baseline(first: Run, second: Run, n_factors: int, degree: int) -> RacResult:
    if first.shape[1] != second.shape[1]:
        raise ValueError(
            "For a baseline the runs need the same channels. Crop or interpolate them."
        )
    check_comparable(first, second)
    check_count(degree, "degree", least=0, most=second.shape[0] - 2)
    size, flat = np.abs(second.signal).max(), np.ones(second.shape[1])
    span = np.interp(second.time, second.time[[0, -1]], [-1, 1])
    shapes = size * polynomial.polyvander(span, degree)

    def join(inner: Array) -> Array:
        return np.vstack([first.signal, second.signal + (shapes @ inner)[:, None]])

    # The start takes the run's spectra to be among the reference's; the fit does not.
    own = np.linalg.qr(first.signal.T @ compress(first.time, first.signal, n_factors).values)[0]
    net = flat - own @ (own.T @ flat)
    visible = np.linalg.norm(net) > 1e-6 * np.linalg.norm(flat)
    if not visible:
        raise ValueError("The reference's spectra add up to a flat line, which hides any offset.")
    guess = np.linalg.lstsq(shapes, -second.signal @ net / (net @ net), rcond=None)[0]
    # A spare factor can take up the offset itself, so each further one must earn its place.
    fit = minimise(join, guess, own.shape[1], join)
    for rank in range(own.shape[1] + 1, n_factors + 1):
        richer = minimise(join, fit.inner, rank, join)
        if min(richer.losses) > 0.8 * min(fit.losses) or min(fit.losses) < 1e-20:
            break
        fit = richer
    if np.sqrt(fit.covariance[0, 0]) > 0.05:
        warn("The offset is hardly determined: the spectra can imitate it. Try fewer factors.")
    expand = size * _warps.power_matrix(second.time, degree)
    return make_result(
        fit,
        lambda inner: expand @ inner,
        corrected=replace(second, signal=join(fit.inner)[first.shape[0] :]),
        reference=first,
        residual_variance=percent_left(join(fit.inner), n_factors),
        overlap=1.0,
        function=_drift,
    )


def _drift(time: Array, *parameters: float) -> Array:
    return polynomial.polyval(time, parameters)
