"""The step response of a system with dead time, alone or inside a loop."""
