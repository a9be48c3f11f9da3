"""Cutting planes for the linear relaxation, one family a file. Floats only pick them: each is derived in integers."""

__import__(f"{__name__}._compiled")  # the modules that have a .pxd: see bundling.py
