"""The lazy clause generation engine, which knows nothing of models: kernel, propagators, branching and search."""
