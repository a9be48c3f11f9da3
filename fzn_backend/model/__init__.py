"""The model as plain data, and what its constraints mean."""

from importlib import import_module

import_module(f"{__name__}._compiled")  # the modules that have a .pxd: see bundling.py
