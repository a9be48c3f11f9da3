from dataclasses import dataclass

Span = tuple[float, float]

TIMES: int
DIV: int
POW: int
EXP: int
LN: int
LOG2: int
LOG10: int
SQRT: int
SIN: int
COS: int
TAN: int
ASIN: int
ACOS: int
ATAN: int
SINH: int
COSH: int
TANH: int
ASINH: int
ACOSH: int
ATANH: int
SUM: int
AT_MOST: int
BELOW: int
EQUAL: int
PLAIN: int
ENVELOPE: int
CUT: int

def ratio(dividend: float, divisor: float) -> float: ...

@dataclass
class Summand:
    variable: int
    least_weight: float
    most_weight: float

@dataclass
class Inequality:
    first_term: int
    last_term: int
    first_premise: int
    last_premise: int
    limit: float
    is_strict: bool

@dataclass
class RowFacts:
    origin: int
    relation: int
    limit_error: float
    error: float

@dataclass
class Step:
    kind: int
    result: int
    left: int
    right: int
