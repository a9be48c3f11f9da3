"""The propagators of reals, and their posting."""
