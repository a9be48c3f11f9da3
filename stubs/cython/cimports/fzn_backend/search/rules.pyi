class Selector:
    INPUT_ORDER: int
    FIRST_FAIL: int
    ANTI_FIRST_FAIL: int
    SMALLEST: int
    LARGEST: int
    OCCURRENCE: int
    MOST_CONSTRAINED: int
    MAX_REGRET: int
    DOM_W_DEG: int
    IMPACT: int
    RANDOM_ORDER: int

class Chooser:
    MINIMUM: int
    MAXIMUM: int
    MEDIAN: int
    MIDDLE: int
    RANDOM: int
    SPLIT: int
    SPLIT_RANDOM: int
    INTERVAL: int

PAUSED: int
SOLVED: int
REFUTED: int
EXHAUSTED: int
