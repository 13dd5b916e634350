"""The real zeros of any function that gives Taylor coefficients with a remainder."""
