"""Memory of `quantify_many` from 100 samples to 1,000: python -m benchmarks.batch [COUNT...]

Each count runs in a process of its own, on simulated 110 × 80 runs from a generator. It reports
that process's peak resident memory, which needs Linux or macOS.
"""

import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from chemolib import quantify_many, simulate

TIME, CHANNELS = np.linspace(4.5, 5.5, 110), np.linspace(210, 368, 80)
PROFILES = np.column_stack([simulate.gaussian_peak(TIME, at, 0.05) for at in (5, 5.1)])
SPECTRA = np.column_stack([simulate.band_spectrum(CHANNELS, [(at, 25, 10)]) for at in (250, 280)])


def measure(count: int) -> tuple[float, float, int]:
    def run(amounts: list[float], seed: int) -> object:
        axes = {"time": TIME, "channels": CHANNELS}
        return simulate.mixture(PROFILES, SPECTRA, amounts, noise=0.05, seed=seed, **axes)

    samples = (run([6, 12], seed + 1) for seed in range(count))
    began = time.process_time()
    table = quantify_many(run([10, 0], 0), samples, 10, progress=False)
    seconds = time.process_time() - began
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak * (1e-6 if sys.platform == "darwin" else 1.024e-3), seconds, table.reliable.sum()


def main() -> None:
    print("samples  peak MB  the runs' MB  ms a sample  reliable")
    for count in map(int, sys.argv[1:] or [100, 1000]):
        with ProcessPoolExecutor(1) as pool:
            peak, seconds, good = pool.submit(measure, count).result()
        size = count * TIME.size * CHANNELS.size * 8e-6
        print(f"{count:7} {peak:8.1f} {size:13.0f} {1e3 * seconds / count:12.0f} {good:9}")


if __name__ == "__main__":
    main()
