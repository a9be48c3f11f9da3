"""What a worker knows of the others, what it sends them, and its part of their shared tree."""
