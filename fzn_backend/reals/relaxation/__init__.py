"""The linear relaxation of a model with reals."""
