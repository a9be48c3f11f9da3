"""The wheels for other platforms, and their tests."""
