"""From the float constraints of a model to a system of reals, or back to integers."""
