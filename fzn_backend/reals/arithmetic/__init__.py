"""Arithmetic with a bound on every error, and the linear algebra that goes with it."""
