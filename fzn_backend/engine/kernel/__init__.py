"""The lazy clause generation kernel. It imports no other part of the solver."""

__import__(f"{__name__}._compiled")  # the modules that have a .pxd: see bundling.py
