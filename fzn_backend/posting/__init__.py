"""From a simplified model to kernel variables, clauses and propagators."""
