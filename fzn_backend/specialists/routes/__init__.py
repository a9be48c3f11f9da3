"""Local search on routes as lists: partial plans, ruin and recreate, and summaries that are measured from the graph."""

__import__(f"{__name__}._compiled")  # the modules that have a .pxd: see bundling.py
