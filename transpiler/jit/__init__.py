"""Compiling the numeric parts of the fast form with Numba."""
