"""The model as a graph of definitions, which is evaluated forwards from its decisions."""

__import__(f"{__name__}._compiled")  # the modules that have a .pxd: see bundling.py
