"""Truncated decompositions and the comparison of directions."""

import numpy as np

from chemolib._checks import check_count
from chemolib.run import Array


def rounding_floor(singular_values: Array, shape: tuple[int, ...]) -> float:
    """The size under which a singular value is rounding error."""
    return float(singular_values[0] * max(*shape, 16) * np.finfo(float).eps)


def truncated_svd(matrix: Array, n_factors: int, what: str) -> tuple[Array, Array, Array]:
    """``U, s, V`` with factors as columns. Refuses more factors than ``what`` holds."""
    check_count(n_factors, "n_factors", most=min(matrix.shape))
    u, s, vt = np.linalg.svd(matrix, full_matrices=False)
    rank = int((s > rounding_floor(s, matrix.shape)).sum())
    if rank == 0:
        raise ValueError(f"{what.capitalize()} is all zero. Pass a run that holds a signal.")
    if n_factors > rank:
        raise ValueError(
            f"n_factors={n_factors}, but {what} has rank {rank}. Use at most {rank} factors."
        )
    return u[:, :n_factors], s[:n_factors], vt[:n_factors].T


def unit_columns(matrix: Array) -> Array:
    """Columns scaled to length one; a zero column stays zero."""
    lengths = np.linalg.norm(matrix, axis=0)
    return matrix / np.where(lengths > 0, lengths, 1)


def column_signs(matrix: Array) -> Array:
    """The sign that turns the bulk of each column upwards."""
    return np.where((matrix * np.abs(matrix)).sum(axis=0) < 0, -1.0, 1.0)
