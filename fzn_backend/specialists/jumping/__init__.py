"""Feasibility jump: a first solution for a nearly linear model, from the kernel's own rows and with no graph."""

__import__(f"{__name__}._compiled")  # the modules that have a .pxd: see bundling.py
