"""Benchmarks. Every solver is run through MiniZinc, and only ratios within one run mean anything."""
