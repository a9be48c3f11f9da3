"""One worker: the conflict loop, assumptions, enumeration, and which extensions pay."""

from importlib import import_module

import_module(f"{__name__}._compiled")  # the modules that have a .pxd: see bundling.py
