"""Newton–Raphson on the mass balances, for all points at once.

With x the logarithms of the free concentrations and c = β·exp(Sx), the balances Sᵀc − t are the
gradient of the convex function Σc − t·x. So they have one root, and damped steps descend to it.
"""

import numpy as np

from chemolib.run import Array

TOLERANCE = 1e-12
_LONGEST_STEP = 10.0  # in the natural logarithm of any concentration


def solve(table: Array, ln_beta: Array, totals: Array, max_iter: int) -> tuple[Array, Array]:
    """The concentrations, point × species, and the worst relative imbalance at every step."""
    absent = (totals == 0) & (table >= 0).all(axis=0)
    ln_beta = np.where(absent @ (table > 0).T, -np.inf, ln_beta)
    x, history = _start(table, ln_beta, totals), []
    for _ in range(max_iter + 1):
        c = np.exp(ln_beta + x @ table.T)
        excess = c @ table - totals
        imbalance = np.abs(excess) / np.maximum(c @ np.abs(table), 1e-300)
        history.append(imbalance.max(initial=0))
        if history[-1] < TOLERANCE:
            break
        x = x + _damped(table, c, excess, _direction(table, c, excess))
    return c, np.array(history)


def _start(table: Array, ln_beta: Array, totals: Array) -> Array:
    """Everything free, then lowered until no complex is far above the totals."""
    x = np.log(np.where(totals > 0, totals, 1e-7))
    ceiling = x.max(axis=1, keepdims=True, initial=-np.inf)
    lowered = (table >= 0).all(axis=0)
    order = table @ lowered
    surplus = (ln_beta + x @ table.T - ceiling)[:, order > 0] / order[order > 0]
    return x - surplus.max(axis=1, keepdims=True, initial=0) * lowered


def _direction(table: Array, c: Array, excess: Array) -> Array:
    """Solve with the Jacobian Sᵀ·diag(c)·S, scaled to a unit diagonal."""
    scale = np.sqrt(np.maximum(c @ table**2, 1e-300))
    jacobian = (table.T * c[:, None]) @ table / scale[:, None] / scale[:, :, None]
    jacobian += 1e-14 * np.eye(table.shape[1])  # one dominant complex makes it singular
    return -np.linalg.solve(jacobian, (excess / scale)[..., None])[..., 0] / scale


def _damped(table: Array, c: Array, excess: Array, step: Array) -> Array:
    """Shorten each point's step until the convex function falls."""
    longest = np.abs(step @ table.T).max(axis=1, keepdims=True)
    step = step * _LONGEST_STEP / np.maximum(longest, _LONGEST_STEP)
    for _ in range(10):
        change = step @ table.T
        curvature = (c * (np.expm1(change) - change)).sum(axis=1)
        too_long = curvature > -0.9 * (excess * step).sum(axis=1)
        too_long &= np.abs(change).max(axis=1) > 0.1
        if not too_long.any():
            break
        step[too_long] /= 2
    return step
