"""The analyses of a system in z."""
