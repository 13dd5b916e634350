"""Models typed as in a textbook or in MATLAB."""
