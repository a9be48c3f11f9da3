"""FlatZinc text or JSON in, a Model out; solutions and statistics back to text."""

__import__(f"{__name__}._compiled")  # the modules that have a .pxd: see bundling.py
