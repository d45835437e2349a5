"""Simulated peaks, spectra and noise, and simulated twins of published experiments."""

from chemolib.simulate._aromatics import aromatics_twin
from chemolib.simulate._beer import detector_response, factorial_design
from chemolib.simulate._fia import fia_twin
from chemolib.simulate._fluorescence import amino_twin, dorrit_twin
from chemolib.simulate._knoevenagel import knoevenagel_twin
from chemolib.simulate._pair import SimulatedPair, overlapped_pair
from chemolib.simulate._signals import (
    add_noise,
    band_spectrum,
    gaussian_peak,
    mixture,
    tailing_peak,
)

__all__ = [
    "SimulatedPair",
    "add_noise",
    "amino_twin",
    "aromatics_twin",
    "band_spectrum",
    "detector_response",
    "dorrit_twin",
    "factorial_design",
    "fia_twin",
    "gaussian_peak",
    "knoevenagel_twin",
    "mixture",
    "overlapped_pair",
    "tailing_peak",
]
