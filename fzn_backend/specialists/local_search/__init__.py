"""Local search on the forward graph: its moves, the walk that tries them, and its strategy."""

__import__(f"{__name__}._compiled")  # the modules that have a .pxd: see bundling.py
