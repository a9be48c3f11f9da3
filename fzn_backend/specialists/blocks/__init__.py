"""Blocks: the narrow parts of a model that a few rows join, their dynamic programmes, and column generation."""

__import__(f"{__name__}._compiled")  # the modules that have a .pxd: see bundling.py
