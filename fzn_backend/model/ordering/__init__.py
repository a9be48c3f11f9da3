"""Orders of variables: from the search, by least width, and by the objective."""

__import__(f"{__name__}._compiled")  # the modules that have a .pxd: see bundling.py
