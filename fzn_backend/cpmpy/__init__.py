"""sber as a solver of CPMpy, with no MiniZinc in between. It needs the extra `cpmpy`."""

from fzn_backend.cpmpy.solver import CPM_sber, register

__all__ = ["CPM_sber", "register"]
