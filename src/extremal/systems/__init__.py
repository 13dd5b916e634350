"""Problems, in whatever form they come, reduced to an exact X(s) = L/M."""
