"""The second opinion. It shares no code with the rest of the package, nor python-flint."""
