"""Functions of python-control and SciPy, with their signatures, returning the nearest floats."""

from extremal.compat.frequency import bandwidth, linfnorm, margin, stability_margins
from extremal.compat.partial_fractions import residue, residuez
from extremal.compat.step import step_info

__all__ = [
    "bandwidth",
    "linfnorm",
    "margin",
    "residue",
    "residuez",
    "stability_margins",
    "step_info",
]
