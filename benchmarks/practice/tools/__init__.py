"""The specialists for the business problems. Each `by_` module has a function `solve`, from a task to an outcome."""
