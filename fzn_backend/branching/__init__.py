"""One way of choosing a decision a file."""

from importlib import import_module

import_module(f"{__name__}._compiled")  # the modules that have a .pxd: see bundling.py
