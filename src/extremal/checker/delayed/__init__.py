"""Feedback loops with dead time, by the method of steps with Taylor series."""
