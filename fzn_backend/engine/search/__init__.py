"""The conflict loop (CDCL), with its assumptions, restarts, enumeration and neighbourhoods."""

__import__(f"{__name__}._compiled")  # the modules that have a .pxd: see bundling.py
