"""Where an encoding with a literal for each value or pair gives way to a propagator that needs none.

Literals give nogoods more to say, so they win on hard models. Past these sizes, merely making them takes too long.
"""

DIFFERENT_VALUES = 300_000  # in all domains of an all_different
PERMUTATION_VALUES = 100_000  # in all domains of a circuit or an inverse
VALUES_EACH = 32  # domains that are this small on average are encoded however many there are
EAGER_DIFFERENT = 1000  # variables of an all_different that lose a value as soon as it is taken
EAGER_COUNTED = 100  # variables of an nvalue that are pruned before search turns to them
ELEMENT_VALUES = 10_000  # of the index of one element
ELEMENT_VALUES_IN_ALL = 400_000  # of the indices of a model; the longest give way first
BOX_PAIRS = 2000  # of a diffn
PAIRED_TASKS = 400  # of a disjunctive, which is otherwise a cumulative
EAGER_TASKS = 600  # of a cumulative that are moved as soon as the profile stands in their way
CASE_PAIRS = 30_000  # in all the cases that are added when search creeps
