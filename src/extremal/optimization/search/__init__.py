"""Branch and bound, and the points that it tries."""
