"""The dynamic programme that a model has in it, and a beam search over its states."""

__import__(f"{__name__}._compiled")  # the modules that have a .pxd: see bundling.py
