"""The model as plain data, what its constraints mean, and its simplification."""
