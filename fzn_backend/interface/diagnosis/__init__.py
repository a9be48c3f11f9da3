"""Why a MiniZinc model is unsatisfiable."""
