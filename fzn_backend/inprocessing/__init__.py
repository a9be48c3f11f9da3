"""Simplification between turns of search: vivification of nogoods."""

__import__(f"{__name__}._compiled")  # the modules that have a .pxd: see bundling.py
