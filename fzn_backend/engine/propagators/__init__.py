"""One constraint a file. A propagator knows only the kernel."""

__import__(f"{__name__}._compiled")  # the modules that have a .pxd: see bundling.py
