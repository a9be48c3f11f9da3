"""The lazy clause generation kernel. It imports no other part of the solver."""
