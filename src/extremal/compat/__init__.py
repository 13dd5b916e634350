"""python-control's functions with its signatures, returning the true values as nearest floats."""

from extremal.compat.frequency import bandwidth, linfnorm, margin, stability_margins

__all__ = ["bandwidth", "linfnorm", "margin", "stability_margins"]
