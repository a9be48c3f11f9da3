"""A function for each problem, which takes the size and returns the other parameters of the model."""
