"""Questions put to the engine, and their results."""
