"""Linear programming in floating point. It only suggests multipliers: what follows from them is worked out exactly."""
