"""Linear programming in floating point. It only suggests multipliers: what follows from them is worked out exactly."""

__import__(f"{__name__}._compiled")  # the modules that have a .pxd: see bundling.py
