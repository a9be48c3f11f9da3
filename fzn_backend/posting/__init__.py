"""From a simplified model to kernel variables, clauses and propagators."""

from importlib import import_module

import_module(f"{__name__}._compiled")  # the modules that have a .pxd: see bundling.py
