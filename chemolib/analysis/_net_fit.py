"""The default method: fit a movable standard to what no interferent can explain.

Take the standard's spectrum y out of the sample M. What is left, M(I − yyᵀ) ≈ UΘVᵀ, holds no
analyte, so U spans the interferents' profiles wherever the analyte has moved to. The trace along y
is then

    M y = ratio · x(shift, width) + U a + baseline + noise.

This is residual bilinearization in closed form. Each a is free, but only within a few times its θ:
a factor that is barely visible off y cannot be huge along it. So there is no number of factors to
choose, a spare one cannot absorb the analyte, and a factor that does resemble the analyte's
profile widens the interval by what it could hide.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.ndimage import minimum_filter

from chemolib.analysis._template import Template, baseline_basis, noise_of, remove
from chemolib.linalg._rank import noise_edge
from chemolib.run import Array, Run

DECISION = 3.0  # standard errors above zero; more than 1.645, because the position is searched for
MAX_SHIFT = 4.0  # σ of the peak
_MAX_LOG_WIDTH = 0.3
_USUAL = np.array(
    [1.5, 0.07]
)  # the shift in σ and the relative change of width that surprise no one
_MINOR = 0.03  # of the largest signal: a factor this small is as likely an artefact as a compound
_REACH_MINOR, _REACH_MAJOR = 1.0, 4.0  # the expected size of a ÷ θ
_SHAPES = 4  # a misfit of the peak's shape is spread over about this many independent directions


class Fit(NamedTuple):
    ratio: float
    place: Array  # shift and log width
    error: float  # the ratio's standard error
    blank_error: float  # what it would be without the analyte
    misfit: float  # the length of the residual that noise does not explain
    cost: float
    net_size: float  # the length of the standard's net profile
    gain: float  # how much the interferents' spectra amplify the noise


@dataclass(frozen=True)
class NetFit:
    fit: Fit
    profile: Array  # the fitted standard on the sample's times, at ratio one
    net_signal: Array
    net_fit: Array
    n_interferents: int
    hidden: float  # the ratio that could lie exactly under an interferent
    unexplained: float  # the misfit as a part of the analyte's signal, or of the standard's

    @property
    def detected(self) -> bool:
        return bool(self.fit.ratio > DECISION * self.fit.error)


class _Problem:
    def __init__(self, template: Template, sample: Run) -> None:
        self.template, self.time = template, sample.time
        self.baseline = baseline_basis(sample.time)
        self.flat = remove(self.baseline, sample.signal * template.weights)
        self.trace = self.flat @ template.spectrum
        rest = self.flat - np.outer(self.trace, template.spectrum)
        u, sizes, _ = np.linalg.svd(rest, full_matrices=False)
        self.scale = max(float(np.linalg.norm(self.trace)), float(sizes[0]))
        self.noise = max(noise_of(rest, sizes), 1e-6 * max(self.scale, 1e-3 * template.size))
        self.rows = len(rest) - 2
        count = min(int((sizes > self.noise * noise_edge(rest.shape)).sum()), self.rows // 3)
        self.u, self.sizes = u[:, :count], sizes[:count]
        self.reach = np.interp(
            self.sizes / self.scale, [_MINOR / 2, 2 * _MINOR], [_REACH_MINOR, _REACH_MAJOR]
        )

    def shapes(self, shifts: Array, log_widths: Array) -> Array:
        return remove(self.baseline, self.template.profile(self.time[:, None], shifts, log_widths))

    def kept(self, level: float) -> Array:
        """How much of each factor survives in the net signal when errors are of size ``level``."""
        return level / np.hypot(level, self.reach * self.sizes)

    def net(self, values: Array, level: float) -> Array:
        return values - (self.u * (1 - self.kept(level))) @ (self.u.T @ values)

    def scan(self) -> tuple[Array, Array]:
        """A grid of places, shift × width × 2, and the standard's shape at each."""
        shifts, widths = np.linspace(-MAX_SHIFT, MAX_SHIFT, 81), np.linspace(-0.18, 0.18, 7)
        places = np.stack(np.meshgrid(shifts, widths, indexing="ij"), axis=2)
        return places, self.shapes(*places.reshape(-1, 2).T)

    def starts(self, places: Array, shapes: Array) -> list[Array]:
        level = max(self.noise, 1e-3 * self.scale)
        nets, target = self.net(shapes, level), self.net(self.trace, level)
        gain = np.maximum(target @ nets, 0) ** 2 / np.maximum((nets**2).sum(axis=0), 1e-300)
        cost = ((places / _USUAL) ** 2).sum(axis=2) - gain.reshape(places.shape[:2]) / level**2
        lows = np.argwhere(cost == minimum_filter(cost, (5, 7), mode="nearest"))
        return [places[i, j] for i, j in lows[np.argsort(cost[tuple(lows.T)], kind="stable")[:4]]]

    def refine(self, place: Array, *, move: bool = True) -> Fit:
        """Gauss–Newton in ratio, shift and width; the error level follows the residual."""
        level, step = max(self.noise, 1e-3 * self.scale), 1e-4
        for _ in range(25):
            x, shifted, widened = self.shapes(
                place[0] + np.array([0, step, 0]), place[1] + np.array([0, 0, step])
            ).T
            net_x, target = self.net(x, level), self.net(self.trace, level)
            ratio = float(net_x @ target / max(net_x @ net_x, 1e-300))
            slopes = np.column_stack(
                [x, ratio * (shifted - x) / step, ratio * (widened - x) / step]
            )
            net = self.net(slopes, level)
            residual = target - ratio * net_x
            prior = np.r_[1e-30 * self.template.size**2, (level / _USUAL) ** 2]
            inverse = np.linalg.inv(net.T @ net + np.diag(prior))
            change = (inverse @ (net.T @ residual - prior * np.r_[0, place]))[1:] * move
            white, misfit = self._levels(ratio, x, level)
            before, level = level, float(np.hypot(white, misfit / _SHAPES**0.5))
            if np.abs(change / _USUAL).max() < 2e-4 and abs(level / before - 1) < 0.05:
                break
            change = change / max(1, np.abs(change / [0.3, 0.05]).max())
            place = np.clip(
                place + change, [-MAX_SHIFT, -_MAX_LOG_WIDTH], [MAX_SHIFT, _MAX_LOG_WIDTH]
            )
        return self._assess(ratio, place, slopes, inverse, before, white, misfit)

    def _leaks(self, rest: Array, level: float) -> Array:
        """a ÷ θ for each factor. It also multiplies the noise that the factor brings along."""
        return (1 - self.kept(level) ** 2) * (self.u.T @ rest) / self.sizes

    def _levels(self, ratio: float, x: Array, level: float) -> tuple[float, float]:
        """The white noise in the net trace, and the length of what it cannot account for."""
        rest = self.trace - ratio * x
        leaks = self._leaks(rest, level)
        white = np.sqrt(self.noise**2 * (1 + leaks @ leaks) + (ratio * self.template.noise) ** 2)
        left = rest - self.u @ (leaks * self.sizes)
        freedom = max(self.rows - self.sizes.size - 3, 1)
        excess = left @ left - white**2 * (freedom + 2 * np.sqrt(2 * freedom))
        return float(white), float(np.sqrt(max(excess, 0)))

    def _assess(
        self,
        ratio: float,
        place: Array,
        slopes: Array,
        inverse: Array,
        level: float,
        white: float,
        misfit: float,
    ) -> Fit:
        rest = self.trace - ratio * slopes[:, 0]
        leaks = self._leaks(rest, level)
        cost = np.sum(self.net(rest, level) ** 2)
        # U is itself noisy. That looks like net signal, and pulls each a towards zero.
        blur, pulls = self.rows * self.noise**2, self.u.T @ (slopes @ inverse[0]) / self.sizes
        pulls *= 1 - self.kept(level) ** 2
        false_share = blur * (pulls @ pulls) / inverse[0, 0]
        variance = inverse[0, 0] * (white**2 + misfit**2 / _SHAPES)
        variance += (ratio * self.template.noise / self.template.size) ** 2 * (leaks @ leaks)
        if false_share < 0.5:
            ratio -= blur * (pulls @ leaks) / (1 - false_share)
            variance /= (1 - false_share) ** 2
        else:
            variance += blur**2 * (pulls**2 @ (self.reach**2 + leaks**2)) / false_share**2

        net_size = float(np.linalg.norm(self.net(slopes[:, 0], level)))
        gain = float(np.sqrt(1 + leaks @ leaks))
        blank_error = self.noise * gain / max(net_size, 1e-300)
        error = float(np.sqrt(variance))
        return Fit(
            ratio,
            place,
            error,
            min(blank_error, error),
            misfit,
            float(cost / white**2),
            net_size,
            gain,
        )

    def hidden(self, places: Array, shapes: Array) -> float:
        """The most analyte that fits under an interferent which has its shape and a likely place."""
        major = self.u[:, self.sizes > 3 * self.noise * noise_edge(self.flat.shape)]
        lengths = np.maximum(np.linalg.norm(shapes, axis=0), 1e-300)
        apart = np.linalg.norm(remove(major, shapes), axis=0) / lengths
        apart[np.abs(places[..., 0]).ravel() > _USUAL[0]] = 1
        best = int(apart.argmin())
        blur = np.sqrt(self.rows) * self.noise / self.sizes[: major.shape[1]]
        if apart[best] > 0.05 + np.linalg.norm(blur * (shapes[:, best] @ major)) / lengths[best]:
            return 0.0
        # Taking more than this away would leave the interferent a negative spectrum.
        spectrum, y = shapes[:, best] @ self.flat / lengths[best] ** 2, self.template.spectrum
        bands = y > 0.2 * y.max()
        return max(float((spectrum[bands] / y[bands]).min()), 0)


def fit_net(template: Template, sample: Run) -> NetFit:
    problem = _Problem(template, sample)
    places, shapes = problem.scan()
    fits = [problem.refine(place) for place in [np.zeros(2), *problem.starts(places, shapes)]]
    fit = _combine([fit for fit in fits if fit.ratio > 0] or fits, problem.rows)
    hidden, amount = 0.0, fit.ratio
    if fit.ratio <= DECISION * fit.error:
        hidden, amount = problem.hidden(places, shapes), max(fit.ratio, 1.0)
        in_place = problem.refine(np.zeros(2), move=False)
        if in_place.ratio <= DECISION * in_place.error and fit.ratio < 2 * fit.error:
            fit = in_place

    profile = template.profile(sample.time, *fit.place)
    level = max(problem.noise, fit.misfit / _SHAPES**0.5)
    flat = remove(problem.baseline, profile)
    compounds = problem.sizes > np.maximum(
        _MINOR * problem.scale, 1.3 * problem.noise * noise_edge(sample.shape)
    )
    return NetFit(
        fit=fit,
        profile=profile,
        net_signal=problem.net(problem.trace, level),
        net_fit=problem.net(fit.ratio * flat, level),
        n_interferents=int(compounds.sum()),
        hidden=hidden,
        unexplained=float(fit.misfit / (amount * max(np.linalg.norm(flat), 1e-300))),
    )


def _combine(fits: list[Fit], rows: int) -> Fit:
    """The best fit, with its error widened by any other that is nearly as good."""
    costs = np.array([fit.cost for fit in fits])
    spare = max(costs.min() - rows, 0)  # misfit, in units of the noise
    costs = costs / (1 + spare / _SHAPES) + [((fit.place / _USUAL) ** 2).sum() for fit in fits]
    best = fits[int(costs.argmin())]
    odds = np.exp(-0.5 * (costs - costs.min()))
    spread = max(
        odd / (1 + odd) * (fit.ratio - best.ratio) ** 2 for odd, fit in zip(odds, fits, strict=True)
    )
    return best._replace(error=float(np.sqrt(best.error**2 + spread)))
