"""Finds structure among the posted constraints, and posts what follows from it."""
