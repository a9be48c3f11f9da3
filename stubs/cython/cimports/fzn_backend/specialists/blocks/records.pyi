NEVER: int
BOTH: int
EITHER: int
