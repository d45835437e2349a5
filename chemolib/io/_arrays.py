"""Named arrays, as MATLAB and numpy store them: pick the signal and find its axes."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from chemolib.io import _labels
from chemolib.io._common import Axis, BadFile, Options, assemble, single_wavelength
from chemolib.run import Array, Run


class Stored(NamedTuple):
    """An array of real numbers whose shape is known before it is loaded."""

    shape: tuple[int, ...]
    load: Callable[[], Array]

    @property
    def sides(self) -> list[int]:
        return [n for n in self.shape if n != 1]


def read_arrays(arrays: Mapping[str, Stored], options: Options) -> Run:
    name = _choose(arrays, options.variable)
    options.check_size(np.prod(arrays[name].shape, dtype=float))
    vectors = _vectors(arrays, name)
    sizes = [arrays[key].sides[0] for key in vectors.values()]
    signal = _one_matrix(np.squeeze(arrays[name].load()), name, sizes, options.index)
    rows, columns = _axes(arrays, vectors, signal.shape, options)
    if np.isinf(signal).any():
        raise BadFile(f"{name} holds infinite values.")
    return assemble(signal, rows, columns)


def _choose(arrays: Mapping[str, Stored], wanted: str | None) -> str:
    found = {k: a.shape for k, a in arrays.items() if len(a.sides) in (2, 3) and min(a.shape) > 0}
    listing = ", ".join(f"{name} ({' × '.join(map(str, shape))})" for name, shape in found.items())
    if not found:
        if any(len(stored.sides) == 1 and stored.sides[0] for stored in arrays.values()):
            raise single_wavelength(None)
        raise BadFile("it holds no matrix of real numbers.")
    if wanted is None and len(found) > 1:
        raise BadFile(f"it holds several matrices: {listing}. Pick one with variable=.")
    if wanted is not None and wanted not in found:
        raise BadFile(f"it has no matrix {wanted!r}. Its matrices are {listing}.")
    return wanted or next(iter(found))


def _vectors(arrays: Mapping[str, Stored], matrix: str) -> dict[str, str]:
    """Each axis's variable. Of those that fit, the nearest with the plainest name wins."""
    shape, home = tuple(arrays[matrix].sides), matrix.rpartition(".")[0]
    ranks: dict[str, dict[str, tuple[bool, ...]]] = {}
    misfits = {}
    for key, stored in arrays.items():
        parent, _, leaf = key.rpartition(".")
        if len(stored.sides) == 1 and (found := _labels.variable_axis(leaf)):
            axis, plain = found
            if stored.sides[0] in shape:
                rank = (parent == home, plain, _labels.time_unit(leaf) == "min")
                ranks.setdefault(axis, {})[key] = rank
            elif plain and parent == home:
                misfits[axis] = f"{key} has {stored.sides[0]} values, but the matrix is {shape}."
    if len(ranks) < 2 and (lacking := sorted(misfits.keys() - ranks.keys())):
        raise BadFile(misfits[lacking[0]])
    vectors = {}
    for axis, keys in ranks.items():
        vectors[axis], *tied = (key for key in keys if keys[key] == max(keys.values()))
        if tied:
            raise BadFile(f"both {vectors[axis]} and {tied[0]} could be the {axis} axis.")
    return vectors


def _one_matrix(array: Array, name: str, sizes: list[int], index: int | None) -> Array:
    """A stack's runs lie along its first dimension that is not as long as a known axis."""
    if array.ndim == 2 and not index:
        return array
    array = np.moveaxis(array, next((k for k, n in enumerate(array.shape) if n not in sizes), 0), 0)
    count = len(array) if array.ndim == 3 else 1
    if index is None or index >= count:
        raise BadFile(
            f"{name} is a stack of {count} runs. Pick one with index=, from 0 to {count - 1}."
        )
    return array[index]


def _axes(
    arrays: Mapping[str, Stored], vectors: dict[str, str], shape: tuple[int, ...], options: Options
) -> tuple[Axis, Axis]:
    """Axes from vectors with telling names. Without them, rows are times and both count from 0."""
    pair = ["time", next((name for name in vectors if name != "time"), "wavelength")]
    if {"time", "wavelength"} <= vectors.keys():
        pair = ["time", "wavelength"]
    elif {"emission", "excitation"} <= vectors.keys() or (
        "time" not in vectors and pair[1] in ("emission", "excitation")
    ):
        pair = ["emission", "excitation"]
    sizes = [arrays[vectors[name]].sides[0] if name in vectors else None for name in pair]
    if options.rows:
        turned = options.rows not in ("time", "emission")
    elif shape[0] == shape[1] and vectors:
        raise BadFile("the matrix is square, so its orientation is ambiguous. Pass rows=.")
    else:
        turned = sizes[0] == shape[1] or sizes[1] == shape[0]

    def axis(name: str, size: int) -> Axis:
        if name not in vectors:
            return Axis(np.arange(float(size)), "channel" if name == "wavelength" else name, "")
        values = np.ravel(arrays[vectors[name]].load()).astype(float)
        if values.size != size:
            raise BadFile(f"{vectors[name]} has {values.size} values, but the matrix is {shape}.")
        if name == "time":
            leaf = vectors[name].rpartition(".")[2]
            return Axis(values, name, options.time_unit or _labels.stated_time_unit(leaf, [], None))
        return Axis(values, name, _labels.UNITS.get(name, ""))

    down, across = pair[::-1] if turned else pair
    return axis(down, shape[0]), axis(across, shape[1])
