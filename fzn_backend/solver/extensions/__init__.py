"""The extension literals that a worker adds during search, and which of all its extensions pay."""
