"""One constraint a file. A propagator knows only the kernel."""

from importlib import import_module

import_module(f"{__name__}._compiled")  # the modules that have a .pxd: see bundling.py
