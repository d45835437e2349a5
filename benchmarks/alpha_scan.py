"""`alpha_scan` against 120 calls of `gram` on a 75 × 200 pair: python -m benchmarks.alpha_scan"""

import warnings

import numpy as np

from benchmarks._measure import best_times
from chemolib import gram, simulate
from chemolib.calibration import alpha_scan


def make_pair(seed: int = 0) -> list[np.ndarray]:
    profiles = np.column_stack([simulate.gaussian_peak(np.arange(75), c, 7) for c in (40, 30)])
    spectra = simulate.nucleobase_spectra(np.linspace(230, 300, 200))
    rng = np.random.default_rng(seed)
    return [
        simulate.mixture(profiles, spectra, amounts, noise=0.01, seed=rng).signal
        for amounts in ([1, 0], [0.6, 1])
    ]


def one_by_one(standard: np.ndarray, sample: np.ndarray) -> np.ndarray:
    alphas = np.arange(1, 31) / 10
    with warnings.catch_warnings(action="ignore"):  # one factor is too few, and gram says so
        return np.array(
            [[gram(standard, sample, k, alpha=a).ratio for a in alphas] for k in (1, 2, 3, 4)]
        )


if __name__ == "__main__":
    pair = make_pair()
    scan, loop = best_times(lambda: alpha_scan(*pair), lambda: one_by_one(*pair))
    gap = np.abs(alpha_scan(*pair).ratios - one_by_one(*pair)).max()
    noise = np.std([gram(*make_pair(seed), 2).ratio for seed in range(30)], ddof=1)
    print(f"alpha_scan {1e3 * scan:.0f} ms, gram {1e3 * loop:.0f} ms: {loop / scan:.1f} × faster")
    print(f"largest difference {gap:.1e}; deviation of the ratio from noise {noise:.1e}")
