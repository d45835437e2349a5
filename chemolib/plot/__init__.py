"""Figures. Each function draws on ``ax``, or on new axes, and returns them."""

from chemolib.plot._net_signal import plot_net_signal
from chemolib.plot._quantification import plot_quantification
from chemolib.plot._report import html_report, report_figure
from chemolib.plot._runs import plot_factors, plot_run, plot_singular_values
from chemolib.plot._style import COLOURS, use_style

__all__ = [
    "COLOURS",
    "html_report",
    "plot_factors",
    "plot_net_signal",
    "plot_quantification",
    "plot_run",
    "plot_singular_values",
    "report_figure",
    "use_style",
]
