"""Orders of variables: from the search, by least width, and by the objective."""

from importlib import import_module

import_module(f"{__name__}._compiled")  # the modules that have a .pxd: see bundling.py
