"""The course's running example: one analyte under one interferent."""

from dataclasses import dataclass

import numpy as np

from chemolib._result import Result
from chemolib.run import Array, Run
from chemolib.simulate._signals import Seed, band_spectrum, gaussian_peak, mixture


@dataclass(frozen=True, repr=False, eq=False)
class SimulatedPair(Result):
    """A standard and a sample, with the true ``ratio``.

    ``profiles @ spectra.T`` is the sample without its noise. The analyte is column 0.
    """

    standard: Run
    sample: Run
    ratio: float
    profiles: Array
    spectra: Array


def overlapped_pair(
    *,
    ratio: float = 0.6,
    interferent: float = 1.0,
    resolution: float = 0.4,
    shift: float = 0.0,
    noise: float = 0.2,
    seed: Seed = 0,
) -> SimulatedPair:
    """Simulate HPLC-DAD runs of a pure standard, 100 mAU high, and of an overlapped sample.

    Parameters
    ----------
    ratio, interferent : the heights of the sample's two peaks, relative to the standard.
    resolution : the distance between them, in units of 4σ. σ is 0.05 min, or five steps.
    shift : the sample's delay in minutes.
    noise : the standard deviation in mAU.
    """
    time, channels = np.linspace(4.7, 5.5, 81), np.arange(220.0, 361.0, 2)
    spectra = np.column_stack(
        [
            band_spectrum(channels, [(225, 12, 0.55), (275, 18, 1.0)]),
            band_spectrum(channels, [(250, 18, 1.0), (305, 22, 0.6)]),
        ]
    )
    spectra *= 100 / spectra.max(axis=0)
    centres = 5 + shift + np.array([0, 0.2 * resolution])
    profiles = np.column_stack([gaussian_peak(time, c, 0.05) for c in centres])
    profiles *= [ratio, interferent]
    rng = np.random.default_rng(seed)

    def run(x: Array, y: Array, name: str) -> Run:
        return mixture(
            x, y, noise=noise, seed=rng, time=time, channels=channels, unit="mAU", name=name
        )

    standard = run(gaussian_peak(time, 5, 0.05), spectra[:, 0], "simulated standard")
    sample = run(profiles, spectra, "simulated sample")
    return SimulatedPair(standard, sample, ratio, profiles, spectra)
