"""The numbers that several files read, or that benchmarks and tests vary. None of them can make an answer wrong.

Any other number is a constant of the file that reads it. To try other values for one, move it here.
Work is in the units of `Engine.work`, roughly steps of an inner loop. What runs in the interpreter is charged a fixed
amount of it, so that the schedule is fair to compiled strategies and never depends on a clock.
For a benchmark, SBER_TUNING overrides entries: "CORE_SHARE=0 LUBY_UNIT=50". Their names are not public, and may change.
"""

import os

# Shares of the work that no strategy claims. Zero takes a strategy out.
ACTIVITY_SHARE = 0.6  # The share of stable VSIDS, which the others are tuned against.
ANNOTATION_SHARE = 0.22  # The share of the model's own search.
FOCUSED_SHARE = 0.6  # The share of focused VSIDS, which is better at refutations than at solutions.
SUM_TREE_SHARE = 0.22  # The share of VSIDS with trees of sums.
VIVIFICATION_SHARE = 0.15  # The share of vivification.
WEIGHTED_DEGREE_SHARE = 1.0  # The share of dom/wdeg, while there is no solution.
CASE_SHARE = 2.0  # The share of case splitting, once search creeps.
FILLING_SHARE = 0.05  # The share of search that fills one bin after another.
CORE_SHARE = 0.6  # The share of core-guided search.
HINT_SHARE = 0.05  # The share of the repair of a warm start, until there is a solution.
LUCKY_SHARE = 0.2  # The share of the one plain descent in a large model.
JUMP_SHARE = 0.2  # The share of feasibility jump, until there is a solution.
RELAXATION_SHARE = 0.05  # The share of search with the linear relaxation.
REAL_RELAXATION_SHARE = 0.2  # The share of search with the relaxation of the reals.
SYMMETRY_SHARE = 0.25  # The share of search with the symmetries broken.
SUM_ORDER_SHARE = 0.2  # The share of search along the partial sums.
LOCAL_SEARCH_SHARE = 0.05  # The share of local search.
SHOP_SHARE = 0.2  # The share of the search for shops.
STATE_SHARE = 0.1  # The share of the search over states.
BLOCK_SHARE = 0.1  # The share of column generation over blocks.
LNS_SHARE = 0.4  # The share of large neighbourhood search (LNS).
SUBMODEL_SHARE = 0.3  # The share of the neighbourhoods that are solved as small models.
RECONSTRUCTION_SHARE = 0.15  # The share of the model's relax_and_reconstruct in free search.

# Claims, and when to build
MOST_CLAIMED = 0.8  # The claimants divide this part of the work if the strongest claim is 1.
CLAIM_POWER = 2.0  # They divide it in proportion to their claims, to this power.
FORGETTING = 3.0  # A gain counts by the part of the work that was done by then, to this power.
FRESH_SPAN = 1.5  # A claim by better solutions is whole until the work done is this many times as large.
LEAD_POWER = 0.5  # It shrinks with the strategy's rate of gain over the best rate, to this power.
KERNEL_TRUST = 0.35  # It counts this much for a search in the kernel, which learns from the others' turns too.
CLOSING_FACTOR = 2.5  # A claim by bounds is whole if this many times their recent rise would close the gap.
TRIAL_SPAN = 1.0  # A strategy that has built claims this many times the part of all work that went into that.
BUILDING_PATIENCE = 4.0  # A strategy builds once search has lasted for this many times the work of that.
LARGE_BUILDING = 8_000_000  # Beyond this much work, the wait grows only with the square root of the work.
BUILDING_DELAY = 7.0  # It waits longer by this many times the work of the earlier buildings.
CALM_PART = 0.25  # It also waits for a calm of this part of the work beyond that.
STRIDE_PART = 0.15  # A calm ends when this part of the gap has been closed.
SHORT_PROOF_WORK = 500_000_000  # The promise of a specialist grows up to this much work, as no proof comes.
ORDER_PROMISE = 0.7  # Local search and the search over states see this much promise in a model of an order.
SHOP_PROMISE = 0.75  # The search for shops sees this much promise in tasks that it has not read yet.
SHOP_GAP_SPAN = 40.0  # Once it has, its gains stay fresh for longer by this many times the relative gap.
CUTTING_PROMISE = 0.6  # The relaxation has this much promise until its root is solved and cut.
CLOSED_GAP_POWER = 4.0  # It then has the part of the gap that its root has closed, to this power.
FOUND_PROMISE = 0.15  # It has at least this much promise if it finds all of its failures.

# The schedule
OPENING_WORK = 50_000_000  # The annotation runs alone for this much work, which is about half a second.
LEAST_TURN = 300_000  # A turn has at least this much work. Short turns react sooner, but cut descents short.
TURN_VARIABLE_WORK = 200  # The shortest turn is longer by this much work for each variable.
TURNS_SO_FAR = 32  # A turn is as long as the work done so far, divided by this.
LEAST_SET_UP_STEPS = 500_000  # Any set-up may take this many steps, which is about a second.
SET_UP_FACTOR = 30  # A set-up may take this many more steps for each that posting the model took.
SET_UP_STEP_WORK = 200  # A step counts as this much work. A set-up may also take as much as search has had.
ORDERING_WORK = 2_000_000  # Finding an order of the variables takes at least this much work.
ORDERING_CONSTRAINT_WORK = 150  # Finding an order takes this much more work for each constraint.
QUICKLY_ORDERED = 600  # A model with at most this many constraints gets its order at once.
LUCKY_CONSTRAINTS = 20_000  # A model with this many constraints begins with one plain descent.
HARD_FAILURES = 400  # The strategies that are only for hard models join in after this many failures.

# Branch and bound
LUBY_UNIT = 40  # The shortest run between restarts has this many failures.
FOCUSED_LUBY_UNIT = 2000  # The shortest run of focused VSIDS has this many failures, unless its LBDs end it sooner.
ORDERED_STEP_PATIENCE = 4  # After this many solutions, a search in a fixed order asks for growing steps.
SMALL_VALUE = 2**31 - 1  # Unbounded variables are first tried within this distance of zero, for readable answers.

# The conflict loop
CREEPING_STEPS = 500  # Case splitting joins in once this many nogoods have each barely moved one variable.
VIVIFYING_INTERVAL = 500  # Vivification waits for this many new nogoods between its turns.

# Propagation
CYCLING_PATIENCE = 200  # Once there has been a cycle, the next is sought after this many steps.
LAZY_TERMS = 200  # A linear with at least this many wide terms puts off its pruning.
LAZY_VALUES = 16  # It does so while every variable would keep at least this many values.

# Several workers
SHARED_SLICE = 1_500_000  # Within a turn, workers exchange news after this much work.
SPLIT_PATIENCE = 5_000_000  # No subproblem is split before this much work, so that the split is informed.
FEW_WORKERS_PATIENCE = 800_000_000  # The first split waits longer by this work over the square of the workers.
ENUMERATION_SLICE = 1_000_000  # An enumeration looks for an idle worker after this much work.

# The nogood database. More nogoods prune more, and slow propagation down.
MOST_BINARIES = 300_000  # At most this many learned nogoods of two literals are kept.

# Core-guided search
CORE_EXHAUSTION = 4  # A new sum of a core is raised by probing at most this many times.

# The linear relaxation
QUANTITY_VALUES = 16  # A variable with more values than this is an amount, and no choice among a few.
RELAXATION_TERMS = 300_000  # Unless the model is nearly linear, a relaxation has at most this many terms.
RELAXATION_WORK = 400  # This much work is charged for building each term, and must have been saved up before.
CUT_POOL_WORK = 100  # This much work is charged for each term when the separators are built.
PRIOR_FAILURES = 20  # The part of the failures that the relaxation finds starts from none of this many.
FLOW_EDGES = 5000  # Automata and diagrams become flows if they have at most this many edges together.
FIRST_TANGENTS = 12  # A square starts with about this many tangents.
MAKESPAN_TERMS = 3  # The terms of a cost are tried as makespans if there are at most this many.
PRECEDENCE_TERMS = 8  # An inequality of at most this many terms may be read as a precedence.
SIMPLEX_WORK = 300_000  # One run of the simplex method gets this much work.
MOST_SIMPLEX_WORK = 30_000_000  # In a large programme it gets up to this much, as it cannot be stopped meanwhile.
RELIABLE_CASES = 1  # Pseudo-costs are measured by strong branching until they rest on this many cases.

# Cuts. More of them raise the bound, and slow the simplex method down.
TRIANGLE_CUTS = 1  # At 1, triangles of `=` and of `<` are separated.
SUBTOUR_CUTS = 1  # At 1, subtours of circuits are separated.
CAPACITY_CUTS = 1  # At 1, capacity cuts for the loads along a circuit are separated.
COMPLETION_CUTS = 1  # At 1, cuts on the completion times of a machine are separated.
IMPLIED_CUTS = 1  # At 1, the cuts that follow from probing a Boolean are separated.
COUNTING_CUTS = 1  # At 1, the sums of the capacities that items choose among are rounded.
PATH_CUTS = 1  # At 1, path inequalities for flows with fixed charges are separated.
COVER_CUTS = 1  # At 1, lifted covers are separated.
ROUNDING_CUTS = 1  # At 1, mixed-integer roundings of rows and of their sums are separated.
GOMORY_CUTS = 1  # At 1, Gomory's cuts are separated.
CUTS_A_ROUND = 200  # A round adds at most this many cuts.
FEW_CUTS = 20  # The general separators run when the structural ones have found fewer cuts than this.
CUT_LENGTH = 150  # A general cut has at most this many terms, and is a sum of at most this many rows.
MOST_CUTS = 10_000  # Above this many cuts, short ones are forgotten too.
CUT_STALLS = 3  # Cutting ends when this many rounds in a row have stalled.
CUT_WORK = 30  # This much work is charged for each step of separation.

# Large neighbourhood search
ORDER_NEIGHBOURHOODS = 1  # At 1, some neighbourhoods keep the order of tasks instead of their times.
TIMED_VALUES = 8  # The variables of a conditional difference count as times if they have more values than this.
NEIGHBOURHOOD_WORK = 10_000  # This much work is charged for drawing a neighbourhood.
NEIGHBOURHOOD_VARIABLE_WORK = 50  # This much work is charged for each variable when a neighbourhood is drawn.
SUBMODEL_DECISIONS = 40  # At first, a neighbourhood that is solved as a small model has this many decisions.
LITERAL_WORK = 20  # This much work is charged for each literal that is read off a solution.

# The search for shops and projects
SHOP_READING_WORK = 10_000  # For each task, that search waits for this much work, which reading the shop takes.
MOST_MODES = 100  # An operation has at most this many modes, each of which at most this many choices settle.

# The forward graph
INDEXED_VALUES = 4096  # A node with at most this many values wakes only the guards on the two that it moves between.
LOOKUP_ENTRIES = 1_000_000  # The graph makes no table with more entries than this.
ENTRIES_FOR_A_RANGE = 200  # A set or a table becomes a lookup if that is at most this many times as large.
GRAPH_WORK = 3_000_000  # This much work is charged for building a graph, most of it for importing the modules.
GRAPH_CONSTRAINT_WORK = 2500  # Building a graph is charged this much more for each constraint.
GRAPH_TERM_WORK = 300  # Building a graph is charged this much more for each entry of an array of variables.
GRAPH_CELL_WORK = 40  # Building a graph is charged this much more for each cell of a table.

# The rounds of local search
FIRST_ROUND_WORK = 2_000_000  # The first round of each style has this much work.

# The dynamic programme
MOST_SET_MEMBERS = 120  # A set of used values has at most this many possible members.
MOST_STATE_BITS = 36  # Without its set of used values, a state is estimated at no more than this many bits.
LOCAL_INPUTS = 12  # A node or a constraint is local if it depends on at most this many decisions.
LEAST_RESOURCE_BITS = 3  # A resource has at least this many bits.
DEADLINE_ENTRIES = 1024  # A table of the values that are overdue has at most this many entries.

# The search over states
STATE_MEGABYTES = 1024  # The states and their history take at most about this much memory.
FIRST_WIDTH = 16  # The first pass keeps this many states of each layer.
PROGRAMME_GRAPHS = 2  # Deriving a dynamic programme takes this many times the work of the model's graph.

# Blocks
JOINING_PART = 0.35  # The rows that join blocks are at most this many for each variable.
BLOCK_ARCS = 1_500_000  # The diagram of a block has at most this many arcs.
ALL_BLOCK_ARCS = 18_000_000  # Those of all the different blocks have at most this many together.
SPARED_ROWS = 2  # A block is too wide if it leaves out most of its rows, or of this many if it has fewer.
ROUTE_ARCS = 3_000_000  # The network of the routes of a circuit has at most this many arcs.
BLOCK_PATIENCE = 100_000_000  # No blocks are sought before this much work.
IDLE_ROUNDS = 15  # A column leaves the simplex when it has been idle for this many rounds.
DUAL_SMOOTHING = 0.7  # The duals that are priced keep this part of the best ones so far.

# What `--learning auto` extends. Extension literals make nogoods more general, and cost upkeep.
SUMMED_LENGTH = 10  # A linear gets partial sums if it has at least this many terms.
TREE_NOGOODS = 200  # The first trees of sums are chosen after this many nogoods.
TREE_USE = 0.2  # A linear gets a tree if its explanations have had this many literals for each nogood.
TREE_LENGTH = 4  # A linear gets a tree only if it has at least this many terms.
EXTENDED_PAIRS = 20_000  # A disjunctive gets task orders if it has at most this many pairs of tasks.
EXTENDED_POSITIONS = 10_000  # A lex gets literals for its comparisons if it has at most this many positions.
EXTENDED_STATES = 500_000  # An unrolled automaton or a diagram gets literals for at most this many states.

# Presolve. Zero switches a rule off.
MERGES_TWINS = 1  # At 1, reified comparisons that say the same come to share one Boolean.
HALF_REIFICATION = 2  # At 1, Booleans are half reified; at 2, they also give way to the premise that implies them.
LEAST_DIFFERENT = 4  # A clique of `!=` on at least this many variables becomes an all_different.
LEAST_TASKS = 4  # A clique of at least this many tasks that exclude each other becomes a disjunctive.
RESOURCE_CLIQUES = 8  # At most this many disjunctives are recovered from cumulatives.
SCANNED_ORDERS = 2_000_000  # Disjunctions and running totals are sought among this many inequalities at most.
PACKING_BOUNDS = 1  # At 1, bin packings are recovered from linears, and get bounds on their bins.
LEAST_TOUR = 12  # A tour that is stated by positions also gets successors if it has at least this many places.
LEAST_ITEMS = 4  # Linears are taken for a bin packing if they have at least this many items.

# Posting. Higher limits give more pruning, or more literals for nogoods to speak of, and cost time and memory.
SMALL_DOMAIN = 256  # A function is posted value by value on a domain of at most this size.
PAIRED_VALUES = 16  # An equality passes on holes if its domains have at most this many values.
GROUPED_TERMS = 100_000  # Linears are posted over their groups only if they have at most this many terms together.
UNARY_CUMULATIVES = 1  # At 1, a cumulative in which no two tasks fit side by side is posted as a disjunctive.
EDGE_FINDING_TASKS = 400  # A resource of at most this many tasks gets edge finding.
DIFFERENT_VALUES = 300_000  # An all_different gets a literal for each value if it has at most this many in all.
PERMUTATION_VALUES = 100_000  # A circuit or an inverse gets a literal for each value if it has at most this many.
VALUES_EACH = 32  # Domains of at most this size on average get a literal for each value however many they are.
EAGER_DIFFERENT = 1000  # In an all_different of at most this many variables, all lose a value as soon as it is taken.
COUNTED_VALUES = 3000  # An nvalue gets a literal for each value if its domains have at most this many in all.
EAGER_COUNTED = 100  # In an nvalue of at most this many variables, all are pruned before search turns to them.
ELEMENT_VALUES = 10_000  # The index of an element gets a literal for each value if it has at most this many.
SHARED_ROWS = 3000  # The uses of a table with more rows than this share one copy of it.
BOX_PAIRS = 2000  # A diffn is posted pair by pair if it has at most this many pairs of boxes.
PAIRED_TASKS = 400  # A disjunctive of more tasks than this is posted as a cumulative.
EAGER_TASKS = 600  # In a cumulative of at most this many tasks, all move as soon as the profile stands in their way.

# Reals
PIECE_TERM_WORK = 300  # To order the definitions of the reals or to check a point costs this much work for each term.


def _override(settings: str) -> None:
    for setting in settings.split():
        name, _, text = setting.partition("=")
        try:
            globals()[name.upper()] = type(globals()[name.upper()])(text)
        except (KeyError, TypeError, ValueError):
            raise SystemExit(f"SBER_TUNING: {setting} does not fit any entry of fzn_backend/base/tuning.py") from None


_override(os.environ.get("SBER_TUNING", ""))
