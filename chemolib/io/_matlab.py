"""MATLAB ``.mat`` files up to version 7."""

import struct
import zlib
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy.io import loadmat, whosmat

from chemolib.io._arrays import Stored, read_arrays
from chemolib.io._common import BadFile, Options
from chemolib.run import Array, Run

_COMPRESSED = 15


def read_mat(path: Path, head: bytes, options: Options) -> Run:
    if head.startswith(b"MATLAB 7.3"):
        raise BadFile("MATLAB 7.3 files are not supported. Save it again with save(..., '-v7').")
    order = "<" if head[126:128] == b"IM" else ">"
    sizes = list(_unpacked_sizes(path, order))
    options.check_size(max(sizes, default=0) / 8 - 100)  # doubles, less the variable's header

    def load(name: str) -> Any:
        return loadmat(path, variable_names=[name], appendmat=False)[name]

    def load_real(name: str) -> Array:
        if np.iscomplexobj(array := load(name)):
            raise BadFile(f"{name} holds complex numbers.")
        return array

    arrays: dict[str, Stored] = {}
    for (name, shape, kind), size in zip(whosmat(path, appendmat=False), sizes, strict=False):
        if kind in ("double", "single") or "int" in kind:
            arrays[name] = Stored(shape, partial(load_real, name))
        elif kind in ("struct", "object") and shape == (1, 1):
            options.check_size(size)  # its fields are hidden, and a value may take one byte
            arrays |= _fields(name, load(name))
    return read_arrays(arrays, options)


def _unpacked_sizes(path: Path, order: str) -> Iterator[int]:
    """Each variable's size in bytes, from its tag alone."""
    position, end = 128, path.stat().st_size
    with path.open("rb") as file:
        while position < end:
            file.seek(position)
            kind, size = struct.unpack(order + "II", file.read(8))
            position += 8 + size
            if position > end:
                raise BadFile("the .mat file is cut off.")
            if kind == _COMPRESSED:
                tag = zlib.decompressobj().decompress(file.read(min(size, 4096)), 8)
                size = struct.unpack(order + "II", tag)[1]
            yield size


def _fields(name: str, value: Any) -> dict[str, Stored]:
    if not isinstance(value, np.ndarray):
        return {}
    if value.dtype.names and value.size == 1:
        parts = (_fields(f"{name}.{key}", value.flat[0][key]) for key in value.dtype.names)
        return {key: stored for part in parts for key, stored in part.items()}
    return {name: Stored(value.shape, lambda: value)} if value.dtype.kind in "fiu" else {}
