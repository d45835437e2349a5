"""`read` against a `pandas.read_csv` that is told the dialect: python -m benchmarks.read [FILE]

Without a ChemStation CSV file, it writes a simulated one of 5 MB.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks._measure import best_times, peak_bytes
from chemolib import read


def write_export(path: Path, signal: np.ndarray) -> Path:
    header = "," + ",".join(str(210 + k) for k in range(signal.shape[1]))
    table = np.column_stack([np.arange(len(signal)) / 600, signal])
    formats = ["%.6f"] + ["%.1f"] * signal.shape[1]
    with path.open("w", encoding="utf-16", newline="") as file:
        np.savetxt(file, table, formats, ",", "\r\n", header, comments="")
    return path


def measure(path: Path) -> tuple[float, int]:
    ours, theirs = best_times(
        lambda: read(path), lambda: pd.read_csv(path, encoding="utf-16", index_col=0), repeats=9
    )
    memory = peak_bytes(lambda: read(path))
    print(
        f"{path.stat().st_size / 1e6:5.1f} MB: read {1e3 * ours:.0f} ms, pandas {1e3 * theirs:.0f} "
        f"ms, ratio {ours / theirs:.2f}; peak memory {memory / 1e6:.0f} MB"
    )
    return ours, memory


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        noise = np.random.default_rng(0).normal(3, 3, (2494, 241))
        small = Path(sys.argv[1]) if sys.argv[1:] else write_export(Path(folder, "a.csv"), noise)
        large = write_export(Path(folder, "b.csv"), np.tile(read(small).signal, (10, 1)))
        (time_1, memory_1), (time_10, memory_10) = measure(small), measure(large)
    print(f"ten times the size: {time_10 / time_1:.1f} × time, {memory_10 / memory_1:.1f} × memory")
