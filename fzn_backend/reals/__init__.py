"""Floats that are not exact fractions. A model without any imports none of this."""

__import__(f"{__name__}._compiled")  # the modules that have a .pxd: see bundling.py
