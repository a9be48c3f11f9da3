"""One worker: the conflict loop, assumptions, enumeration, and which extensions pay."""

__import__(f"{__name__}._compiled")  # the modules that have a .pxd: see bundling.py
