"""One way of choosing a decision a file."""

__import__(f"{__name__}._compiled")  # the modules that have a .pxd: see bundling.py
