"""Workers, the strategies that take turns in them, and the run that holds them together."""
