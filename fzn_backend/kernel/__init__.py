"""The lazy clause generation kernel. It imports no other part of the solver."""

from importlib import import_module

import_module(f"{__name__}._compiled")  # the modules that have a .pxd: see bundling.py
