"""The table of constraints, and how each family becomes clauses and propagators."""
