"""What people and MiniZinc call: the commands, the Python API and the solver configuration."""
