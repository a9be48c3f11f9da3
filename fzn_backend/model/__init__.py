"""The model as plain data, and what its constraints mean."""

__import__(f"{__name__}._compiled")  # the modules that have a .pxd: see bundling.py
