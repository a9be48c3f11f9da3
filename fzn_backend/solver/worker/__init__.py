"""One kernel with the model posted to it, and what a strategy may ask of it."""
