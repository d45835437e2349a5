"""Twins of the measured fluorescence data."""

import numpy as np

from chemolib._dataset import Dataset
from chemolib.simulate._signals import Seed, gaussian_peak, mixture


def amino_twin(*, noise: float = 2.0, seed: Seed = 0) -> Dataset:
    """Simulate three pure amino acids and two mixtures, laid out as ``datasets.amino``.

    Each compound is one band in emission and one in excitation. There is no scatter.
    """
    emission, excitation = np.arange(250.0, 451), np.arange(240.0, 301)
    x = np.column_stack([gaussian_peak(emission, *b) for b in [(358, 28), (305, 14), (286, 12)]])
    y = np.column_stack([gaussian_peak(excitation, *b) for b in [(276, 14), (274, 10), (256, 8)]])
    pure = np.array([2.7, 13.0, 900.0])
    levels = np.vstack([np.eye(3), [0.6, 0.4, 0.4], [0.33, 0.33, 0.33]])
    rng = np.random.default_rng(seed)
    runs = tuple(
        mixture(
            x, y, level * [900, 700, 600], noise=noise, seed=rng, name=f"simulated sample {i}",
            time=emission, time_name="emission", time_unit="nm",
            channels=excitation, channel_name="excitation",
        )
        for i, level in enumerate(levels, 1)
    )  # fmt: skip
    return Dataset(
        label="simulated twin of the amino acid data",
        measured=False,
        analytes=("tryptophan", "tyrosine", "phenylalanine"),
        unit="µM",
        runs=runs,
        concentrations=levels * pure,
        standards=runs[:3],
        standard_concentrations=pure,
    )
