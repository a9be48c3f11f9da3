"""The linear relaxation of what has been posted: its rows, one kind a file, and the separators that it calls for."""

__import__(f"{__name__}._compiled")  # the modules that have a .pxd: see bundling.py
