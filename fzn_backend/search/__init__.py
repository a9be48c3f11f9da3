"""Branching, restarts, optimisation, neighbourhoods and the portfolio."""
