"""Searches that are made for schedules whose cost is the makespan: job shops, flexible shops and projects."""

__import__(f"{__name__}._compiled")  # the modules that have a .pxd: see bundling.py
