"""Exact systems: their algebra, their transforms, and the text by which a result repeats them."""
