"""The symmetries of a model: a coloured graph of it, and swaps that map that graph to itself."""

__import__(f"{__name__}._compiled")  # the modules that have a .pxd: see bundling.py
