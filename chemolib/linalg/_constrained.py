"""Many small least-squares problems at once, from their normal equations.

Row i minimises xᵀGx − 2bᵀx, with ``gram`` either one G (K × K) or one for each row (n × K × K), and
``cross`` holding each b (n × K).
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import lapack
from scipy.optimize import isotonic_regression

from chemolib.run import Array, as_floats

_RIDGE = 1e-14  # keeps a singular system solvable, and is lost in rounding otherwise


def solve_rows(gram: Array, cross: Array) -> Array:
    """Unconstrained. A variable that nothing determines is zero."""
    size = cross.shape[1]
    if gram.ndim == 2:
        _, solution, failed = lapack.dposv(gram, cross.T)
        return cross @ np.linalg.pinv(gram, hermitian=True) if failed else solution.T
    if size == 1:
        return cross / np.where(gram[:, 0] > 0, gram[:, 0], np.inf)
    steady = gram.copy()
    diagonal = steady.reshape(len(gram), -1)[:, :: size + 1]
    diagonal += _RIDGE * diagonal + (diagonal == 0)
    return np.linalg.solve(steady, cross[:, :, None])[:, :, 0]


def solve_bounded(
    gram: Array,
    cross: Array,
    bounded: Array | bool = True,
    *,
    allowed: Array | bool = True,
    guess: Array | None = None,
) -> Array:
    """With x ≥ 0 where ``bounded`` and x = 0 where not ``allowed``, by block principal pivoting.

    Both masks broadcast against ``cross``. The zeros of ``guess`` are tried first.
    """
    n, size = cross.shape
    bounded, allowed = np.broadcast_to(bounded, (n, size)), np.broadcast_to(allowed, (n, size))
    free = allowed & (True if guess is None else (guess > 0) | ~bounded)
    solution, rows = np.zeros((n, size)), np.arange(n)
    for step in range(50 + 20 * size**2):
        g, b, on = gram if gram.ndim == 2 else gram[rows], cross[rows], free[rows]
        x = solve_rows(g * (on[:, :, None] & on[:, None, :]), b * on)
        solution[rows] = x
        pull = b - (x @ g if g.ndim == 2 else (g @ x[:, :, None])[:, :, 0])
        wrong = np.where(on, (x < 0) & bounded[rows], (pull > 1e-11 * np.abs(b)) & allowed[rows])
        unsettled = wrong.any(axis=1)
        if not unsettled.any():
            break
        rows, wrong = rows[unsettled], wrong[unsettled]
        if step >= 5:  # swapping all at once can cycle; swapping only the first cannot
            wrong &= wrong.cumsum(axis=1) == 1
        free[rows] ^= wrong
    return np.where(bounded & (solution < 0), 0, solution)


def solve_unimodal(
    gram: Array, cross: Array, start: Array, *, non_negative: bool, passes: int = 2
) -> Array:
    """With one maximum in each column: each in turn is set to its exact optimum given the rest."""
    x = start.copy()
    grams = np.broadcast_to(gram, (len(x), *gram.shape[-2:]))
    for k in list(range(x.shape[1])) * passes:
        weights = grams[:, k, k]
        if weights.any():
            pull = cross[:, k] - np.einsum("ij,ij->i", grams[:, k], x)
            target = x[:, k] + pull / np.where(weights > 0, weights, np.inf)
            x[:, k] = _unimodal(target, weights, non_negative)
        else:
            x[:, k] = 0
    return x


def nnls(design: ArrayLike, targets: ArrayLike) -> Array:
    """The x ≥ 0 that minimises ‖design @ x − targets‖, for all columns of ``targets`` at once.

    >>> nnls([[1, 0], [0, 1], [1, 1]], [2, -1, 1]).round(6)
    array([1.5, 0. ])
    """
    a, y = as_floats(design, "design"), as_floats(targets, "targets")
    if a.ndim != 2 or y.ndim not in (1, 2) or len(a) != len(y):
        raise ValueError(
            f"design {a.shape} must be a matrix with as many rows as targets {y.shape}."
        )
    if not (np.isfinite(a).all() and np.isfinite(y).all()):
        raise ValueError("design and targets must not hold NaN or infinite values.")
    solution = solve_bounded(a.T @ a, y.reshape(len(y), -1).T @ a).T
    return solution if y.ndim == 2 else solution[:, 0]


def unimodal_fit(
    values: ArrayLike, weights: ArrayLike | None = None, *, non_negative: bool = False
) -> Array:
    """The curve with one maximum that is nearest to ``values`` in weighted least squares.

    >>> unimodal_fit([1, 3, 2, 5, 1])
    array([1. , 2.5, 2.5, 5. , 1. ])
    """
    y = as_floats(values, "values")
    w = np.ones_like(y) if weights is None else as_floats(weights, "weights")
    if y.ndim != 1 or w.shape != y.shape or not np.isfinite(y + w).all():
        raise ValueError("values and weights must be finite vectors of one length.")
    if (w < 0).any() or not w.any():
        raise ValueError("weights must not be negative or all zero.")
    return _unimodal(y, w, non_negative)


def _unimodal(values: Array, weights: Array, non_negative: bool) -> Array:
    weights = np.maximum(weights / weights.max(), 1e-16)
    rising = _prefix_gains(values, weights, non_negative)
    falling = _prefix_gains(values[::-1], weights[::-1], non_negative)[::-1]
    turn = int(np.argmax(np.add(rising, falling)))
    fit = np.empty_like(values)
    for part, up in (slice(turn), True), (slice(turn, None), False):
        if values[part].size:
            fit[part] = isotonic_regression(values[part], weights=weights[part], increasing=up).x
    return np.maximum(fit, 0) if non_negative else fit


def _prefix_gains(values: Array, weights: Array, non_negative: bool) -> list[float]:
    """Item k: the sum of squares that the best rising curve explains in the first k values."""
    gains = [0.0]
    blocks: list[tuple[float, float, float]] = []  # mean, weight, and the gain before the block
    for mean, weight in zip(values.tolist(), weights.tolist(), strict=True):
        before = gains[-1]
        while blocks and blocks[-1][0] >= mean:
            earlier, more, before = blocks.pop()
            mean = (earlier * more + mean * weight) / (more + weight)
            weight += more
        blocks.append((mean, weight, before))
        gains.append(before if non_negative and mean < 0 else before + weight * mean * mean)
    return gains
