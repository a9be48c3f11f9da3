"""From a simplified model to kernel variables, clauses and propagators."""

__import__(f"{__name__}._compiled")  # the modules that have a .pxd: see bundling.py
