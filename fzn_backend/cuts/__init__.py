"""Cutting planes for the linear relaxation, one family a file. Floats only pick them: each is derived in integers."""
