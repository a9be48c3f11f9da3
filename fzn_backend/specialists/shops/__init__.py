"""The search for schedules: shops and projects, with whatever else their models say."""

__import__(f"{__name__}._compiled")  # the modules that have a .pxd: see bundling.py
