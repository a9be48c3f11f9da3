"""From a model to a smaller one with the same solutions."""

__import__(f"{__name__}._compiled")  # the modules that have a .pxd: see bundling.py
