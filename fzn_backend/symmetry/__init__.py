"""The symmetries of a model: a coloured graph of it, and swaps that map that graph to itself."""
