# Compiled for speed of set-up; all its numbers stay Python integers.
