"""How many components stand above the noise."""

from dataclasses import dataclass, field

import numpy as np
from scipy import special

from chemolib._checks import MatrixLike, as_matrix, check_choice, check_positive
from chemolib._result import Result
from chemolib.linalg._svd import rounding_floor
from chemolib.run import Array


@dataclass(frozen=True, repr=False, eq=False)
class RankEstimate(Result):
    """The chemical rank by one method, with the statistics of all three.

    Attributes
    ----------
    rank : the number of components by ``method``.
    noise : the standard deviation of one element, as given or estimated.
    threshold : the noise edge, the largest singular value that this noise would give.
    singular_values : all of them, largest first.
    indicator, p_values : Malinowski's indicator function and F-test; item ``k - 1`` is for
        ``k`` factors.
    """

    rank: int
    method: str
    noise: float
    threshold: float
    singular_values: Array
    indicator: Array = field(repr=False)
    p_values: Array = field(repr=False)


def estimate_rank(
    run: MatrixLike, *, method: str = "noise_edge", noise: float | None = None, level: float = 0.05
) -> RankEstimate:
    """Estimate the number of components in a matrix with white noise.

    Parameters
    ----------
    method : ``"noise_edge"`` counts singular values above σ(√rows + √columns) plus a small
        margin. ``"f_test"`` is Malinowski's test of each reduced eigenvalue against the pool of
        the smaller ones. ``"indicator"`` is the minimum of his function IND = RE / (c − k)², and
        is never 0.
    noise : σ, if it is known. Otherwise it is estimated from the smaller singular values, which
        needs fewer components than half the shorter side.
    level : the significance level of the F-test.

    Notes
    -----
    Drift, correlated noise and non-linearity all count as components. On measured data, read the
    answer as an upper limit and look at ``singular_values``.

    Examples
    --------
    >>> from chemolib import simulate
    >>> estimate_rank(simulate.overlapped_pair().sample).rank
    2
    """
    check_choice(method, "method", ("noise_edge", "f_test", "indicator"))
    matrix = as_matrix(run)
    if min(matrix.shape) < 2:
        raise ValueError("A rank estimate needs at least two times and two channels.")
    if not 0 < level < 1:
        raise ValueError(f"level must lie between 0 and 1, not {level!r}.")
    values = np.linalg.svd(matrix, compute_uv=False)
    floor = rounding_floor(values, matrix.shape)
    if noise is None:
        noise = noise_level(values, matrix.shape)
    noise = check_positive(noise, "noise", allow_zero=True)
    threshold = max(noise * noise_edge(matrix.shape), floor)

    # Rounding error is not white: level it, so that exact data get their exact rank.
    eigenvalues = (np.maximum(values, floor) / values[0]) ** 2 if floor else np.ones_like(values)
    indicator = _indicator(eigenvalues, max(matrix.shape)) * values[0]
    p_values = _f_test(eigenvalues, matrix.shape)
    exact = int((values > floor).sum())
    ranks = {
        "noise_edge": int((values > threshold).sum()),
        "f_test": int(np.flatnonzero(p_values[:exact] < level).max(initial=-1)) + 1,
        "indicator": int(indicator.argmin()) + 1,
    }
    return RankEstimate(ranks[method], method, noise, threshold, values, indicator, p_values)


def noise_edge(shape: tuple[int, ...]) -> float:
    """The singular value that white noise of σ = 1 exceeds about once in a hundred matrices."""
    rows, columns = np.sqrt(shape)
    # The largest one fluctuates on the Tracy–Widom scale, whose 99th percentile is 2.02.
    return float(rows + columns + 1.01 * (1 / rows + 1 / columns) ** (1 / 3))


def noise_level(singular_values: Array, shape: tuple[int, ...]) -> float:
    """σ of white noise: first from the median singular value, then from all below the edge."""
    short, long = sorted(shape)
    rough = np.median(singular_values) / np.sqrt(long * _marchenko_pastur_median(short / long))
    rank = min(int((singular_values > rough * noise_edge(shape)).sum()), short - 1)
    return float(np.sqrt((singular_values[rank:] ** 2).sum() / ((short - rank) * (long - rank))))


def _marchenko_pastur_median(aspect: float) -> float:
    angle = (np.arange(512) + 0.5) * np.pi / 512
    eigenvalue = 1 + aspect - 2 * np.sqrt(aspect) * np.cos(angle)
    mass = np.cumsum(np.sin(angle) ** 2 / eigenvalue)
    return float(np.interp(0.5 * mass[-1], mass, eigenvalue))


def _tail_sums(values: Array) -> Array:
    """Item ``k - 1`` is the sum of all after the first ``k``."""
    return np.cumsum(values[::-1])[::-1][1:]


def _indicator(eigenvalues: Array, long: int) -> Array:
    left = np.arange(eigenvalues.size - 1, 0, -1)
    return np.sqrt(_tail_sums(eigenvalues) / (long * left)) / left**2


def _f_test(eigenvalues: Array, shape: tuple[int, ...]) -> Array:
    before = np.arange(eigenvalues.size)
    weights = (shape[0] - before) * (shape[1] - before)
    ratio = (eigenvalues / weights)[:-1] / (_tail_sums(eigenvalues) / _tail_sums(weights))
    return special.fdtrc(1, before[:0:-1], ratio)


def leaves_out_a_component(residual: Array, analyte_size: float) -> bool:
    """Whether a residual holds a factor that stands out, and is a tenth of the analyte."""
    limit = 0.1 * analyte_size
    if np.linalg.norm(residual) < limit or min(residual.shape) < 4:
        return False
    sizes = np.linalg.svd(residual, compute_uv=False)
    return bool(sizes[0] > max(limit, 5 * np.median(sizes)))
