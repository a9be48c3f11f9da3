"""FlatZinc text or JSON in, a Model out; solutions and statistics back to text."""
