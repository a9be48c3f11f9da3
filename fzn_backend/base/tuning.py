"""Every tuned number of the solver. None of them can make an answer wrong.

Work is in the units of `Engine.work`, roughly steps of an inner loop. What runs in the interpreter is charged a fixed
amount of it, so that the schedule is fair to compiled strategies and never depends on a clock.
For a benchmark, SBER_TUNING overrides entries: "CORE_SHARE=0 LUBY_UNIT=50". Their names are not public, and may change.
"""

import os

# Shares of a worker's work, before progress is taken into account. Zero takes a strategy out.
ACTIVITY_SHARE = 0.6  # The share of stable VSIDS, which the others are tuned against.
ANNOTATION_SHARE = 0.22  # The share of the model's own search.
FOCUSED_SHARE = 0.6  # The share of focused VSIDS, which is better at refutations than at solutions.
SUM_TREE_SHARE = 0.22  # The share of VSIDS with trees of sums.
VIVIFICATION_SHARE = 0.15  # The share of vivification.
WEIGHTED_DEGREE_SHARE = 1.0  # The share of dom/wdeg, while there is no solution.
GENEROUS_SHARE = 0.5  # The share of search with the costly decisions at their dearest, while there is no solution.
FILLING_SHARE = 0.05  # The share of search that fills one bin after another, unless the packing is tight.
CORE_SHARE = 0.7  # The share of core-guided search.
RELAXATION_SHARE = 0.35  # The share of search with the linear relaxation.
SYMMETRY_SHARE = 0.8  # The share of search with the symmetries broken.
SUM_ORDER_SHARE = 0.2  # The share of search along the partial sums.
LOCAL_SEARCH_SHARE = 0.05  # The share of local search when it has no credit.
SHOP_SHARE = 0.05  # The share of the search for shops when no part of the work is reserved for it.
STATE_SHARE = 0.1  # The share of the search over states when no proof is in sight.
LNS_SHARE = 0.8  # The share of large neighbourhood search (LNS).
RECONSTRUCTION_SHARE = 0.3  # The share of the model's relax_and_reconstruct in free search.
RECONSTRUCTION_SHARE_WITHOUT_FREE = 4.0  # The share of relax_and_reconstruct when the annotation has a share of 1.

# The schedule
OPENING_WORK = 50_000_000  # The annotation runs alone for this much work, which is about half a second.
LEAST_TURN = 300_000  # A turn has at least this much work. Short turns react sooner, but cut descents short.
TURN_VARIABLE_WORK = 200  # The shortest turn is longer by this much work for each variable.
LONGEST_TURN = 60_000_000  # A turn has at most this much work.
TURNS_SO_FAR = 32  # A turn is as long as the work done so far, divided by this.
UNDELAYED_SHARE = 0.4  # A strategy with a smaller share waits for its first turn, since search may soon be over.
BUILDING_DELAY = 7.0  # A graph or a relaxation waits longer by this many times the work of those built before.
LEAST_SET_UP_STEPS = 500_000  # Any set-up may take this many steps, which is about a second.
SET_UP_FACTOR = 30  # A set-up may take this many more steps for each that posting the model took.
SET_UP_STEP_WORK = 200  # A step counts as this much work. A set-up may also take as much as search has had.
ORDERING_WORK = 8_000_000  # Search runs for this much work before the time is spent to find an order of the variables.
ORDERING_CONSTRAINT_WORK = 500  # The wait for an order is longer by this much work for each constraint.
QUICKLY_ORDERED = 600  # A model with at most this many constraints gets its order at once.
ANNOTATION_PART = 0.75  # After the opening, the annotation keeps this part of all work while it does well.
SHALLOW_DEPTH = 6.5  # The annotation counts as doing well while its conflicts typically come within this depth.
DEPTH_MEMORY = 0.95  # Each turn of the annotation keeps this part of the record of its earlier depths.
REWARD_WEIGHT = 4.0  # Steady progress adds this many times its share to a strategy. More would starve the others.
REWARD_RATE = 0.35  # The latest turn makes up this part of a strategy's reward.
LEAST_REWARD = 0.5  # Any better solution earns this reward, where the most is 1.
GAP_REWARD = 6.0  # Closing a part of the gap earns that part of this reward.
MOST_BOUNDING_PART = 0.7  # A strategy whose bounds are about to close the gap gets this part of all work.
CLOSING_DOUBLINGS = 3.0  # They are about to if this many doublings of its work would close the gap, at its recent pace.
NOGOOD_MEMORY = 0.7  # Each turn keeps this part of the record of its strategy's earlier nogoods.
LEAST_NOGOODS = 5  # A strategy's nogoods are compared with those of VSIDS once both have this many.
ORDERED_LBD_RATIO = 1.8  # A fixed order has LBDs this many times lower than VSIDS without being any better.
LBD_POWER = 4.0  # A complete search is weighted by how much lower its LBDs are than those of VSIDS, to this power.
SPEED_POWER = 0.4  # A complete search that is slower than VSIDS is weighted by its relative speed, to this power.
LEAST_NOGOOD_WEIGHT = 0.15  # A complete search keeps this part of its share however poor its nogoods are.
LEAST_SUM_NOGOOD_WEIGHT = 0.1  # A search along the sums keeps this part of its share however long its nogoods are.
MOST_NOGOOD_WEIGHT = 1.5  # While solutions still come, good nogoods multiply a share by at most this.
HOPEFUL_LBD = 12.0  # Nogoods of a higher LBD than this promise no proof, so they earn less of the next weight.
SETTLED_NOGOOD_WEIGHT = 12.0  # Once solutions have stopped coming, good nogoods multiply a share by at most this.
STALE_WEIGHT = 0.1  # A heuristic keeps this part of its share once the incumbent is old.
STALLED_WEIGHT = 0.4  # Core-guided search keeps this part of its share once its last core is old.
UNBOUNDED_SUM_WEIGHT = 0.1  # Search along the sums has this part of its share until there is a cost to beat.
FOCUSED_PATIENCE = 300  # Focused VSIDS joins in after this many failures.
GENEROUS_PATIENCE = 500  # The costly decisions are tried at their dearest after this many failures in vain.
FILLING_PATIENCE = 2000  # Bins are filled one after another once there have been this many failures.
TIGHT_PACKING = 0.95  # A packing is tight if its items fill this part of the bins that are left to them.
FILLING_PART = 0.4  # In a tight packing, the search that fills bins gets this part of all work.
FILLING_LUBY_UNIT = 100  # The shortest run of that search has this many failures.
FILLING_NOISE = 0.6  # For the order of a run, each weight grows at random by up to this part.
FRUITLESS_FAILURES = 1000  # Of several workers, every other one tries dom/wdeg after this many failures in vain.

# Branch and bound
LUBY_UNIT = 40  # The shortest run between restarts has this many failures.
FOCUSED_LUBY_UNIT = 2000  # The shortest run of focused VSIDS has this many failures, unless its LBDs end it sooner.
STEP_PATIENCE = 2  # After this many solutions, VSIDS asks each next one to be better by a growing step.
ORDERED_STEP_PATIENCE = 4  # After this many solutions, a search in a fixed order asks for growing steps.
ANNOTATION_STEP_PATIENCE = 300  # On its own, the annotation gives this many solutions before it asks for larger steps.
EASY_FAILURES = 200  # A solution that is found within this many failures doubles the step.
STEP_GAIN_CAP = 4  # A solution that overshoots the step counts as at most this many steps.
STEP_FAILURES = 300  # A step is given up after this many failures.
STEP_RETREAT = 8  # A step that has been given up is divided by this.
SMALL_VALUE = 2**31 - 1  # Unbounded variables are first tried within this distance of zero, for readable answers.

# The conflict loop
ACTIVITY_DECAY = 0.92  # Each conflict multiplies the VSIDS scores of the earlier ones by this.
IMPACT_RATE = 0.25  # The latest decision makes up this part of a variable's impact.
NOGOOD_GROWTH = 1.0005  # Each conflict multiplies the reward for a use of a nogood by this.
FAST_LBD_WINDOW = 32  # The recent LBD is an average over about this many nogoods.
SLOW_LBD_WINDOW = 4096  # The usual LBD is an average over about this many nogoods.
LBD_MARGIN = 1.1  # Focused search restarts when the recent LBD is this many times the usual one.
LEAST_RUN = 50  # Restarts by LBD are at least this many failures apart.
MINIMISATION_DEPTH = 40  # Minimisation of a nogood follows reasons to this depth.
MINIMISATION_COST = 64  # Minimisation asks only for explanations that cost at most this much work.
LEAST_SIBLINGS = 3  # This many literals of a nogood give way to the one literal that implied them all.
CREEPING_STEPS = 500  # Case splitting joins in once this many nogoods have each barely moved one variable.
RIPPLE_STEPS = 8  # Decisions count as rippling down a chain at this many steps for each bound.
LAST_RIPPLE = 256  # A decision counts as rippling only if it has itself led to this many steps.
BATCH_WORK = 200_000  # A solution of an enumeration waits for at most this much work before it is printed.
FOLLOWS_LONGEST = 1  # At 1, stable VSIDS aims at the longest trail until there is a solution.
UPDATES_LBD = 1  # At 1, the LBD of a nogood is measured again whenever analysis uses it.
VIVIFIED_LBD = 12  # Only nogoods of at most this LBD are vivified.
VIVIFIED_LENGTH = 100  # Only nogoods of at most this length are vivified.
VIVIFYING_INTERVAL = 500  # Vivification waits for this many new nogoods between its turns.

# Propagation
LONG_PROPAGATION = 2000  # A propagation is searched for a cycle after this many steps, and four for each variable.
CYCLING_PATIENCE = 200  # Once there has been a cycle, the next is sought after this many steps.
MOST_CYCLE_PATIENCE = 131_072  # A long propagation is searched for a cycle again after at most this many steps.
CROWDED_LEVEL = 262_144  # A level of the trail is condensed at this many steps, and eight for each variable.
BROAD_FLAGS = 256  # Search makes literals for at most this many values of a broad domain.
LEAST_PROGRESSIONS = 64  # A shortcut by congruences may always list this many arithmetic progressions.
MOST_PROGRESSIONS = 65_536  # However long a cycle has lasted, a shortcut lists at most this many progressions.
CYCLE_REST = 1000  # Redundant propagators skip this many runs when they might hide a cycle.
MOST_FRUITLESS_RUNS = 1024  # The rests of a redundant propagator stop growing after this many runs in vain.
DUAL_ASCENT_WORK = 1_000_000  # A run of dual ascent gets this much work, and more in a large graph.
RESTING_GRAPH_EDGES = 1000  # The weight of a graph with more edges than this may skip runs that prune nothing.
RESTING_PATH_EDGES = 5000  # The cost of a diagram with more edges than this may skip runs that prune nothing.

# Several workers
SHARED_LBD_BUDGET = 16  # A nogood is shared up to an LBD of this over the workers, and a length of that squared.
LEAST_SHARED_LBD = 3  # Nogoods of this LBD are shared however many workers there are.
SHARED_CUT = 30  # A cut is shared if it has at most this many terms.
ADOPTED_LBD = 3  # Another worker's nogood counts as having at least this LBD, to leave room for one's own.
TOTAL_WORK = 300  # This much work is charged for each total of another worker's restated cost.
MOST_UNREAD = 1_000_000  # At most this many bytes of nogoods wait for one worker.
SHARED_SLICE = 1_500_000  # Within a turn, workers exchange news after this much work.
PLACEMENT_PERIOD = 8  # One in this many workers runs a strategy that ignores subproblems.
MOST_PLACED_GROWTH = 4  # A strategy that only some workers run gets at most this many times its share there.
UNSPLIT_PERIOD = 8  # One in this many workers searches the whole problem, in case the split is poor.
SPLIT_PATIENCE = 5_000_000  # No subproblem is split before this much work, so that the split is informed.
FEW_WORKERS_PATIENCE = 800_000_000  # The first split waits longer by this work over the square of the workers.
SPLIT_CANDIDATES = 6  # This many decisions are tried for a split.
ENUMERATION_SLICE = 1_000_000  # An enumeration looks for an idle worker after this much work.
MOST_UNSENT = 2000  # At most this many solutions of an enumeration wait on a cluster's worker.

# The nogood database. More nogoods prune more, and slow propagation down.
FIRST_CAPACITY = 4000  # The first reduction comes at this many nogoods.
CAPACITY_GROWTH = 200  # Each reduction makes room for this many more nogoods.
MOST_NOGOODS = 30_000  # The room grows to at most this many nogoods.
ORDERED_NOGOOD_AREA = 20  # In a fixed order, room grows more slowly once the square of the mean length is above this.
MOST_LITERALS = 1_000_000  # There is room for this many literals in all learned nogoods together.
LEAST_NEW_LITERALS = 25_000  # Between reductions come at least this many new literals.
MOST_BINARIES = 300_000  # At most this many learned nogoods of two literals are kept.
FIRST_TIER_LBD = 2  # Nogoods of at most this LBD are deleted last.
SECOND_TIER_LBD = 6  # Nogoods of at most this LBD are kept while analysis uses them.

# Which extensions pay. To keep one too long costs a constant factor, and to drop one can cost an exponential one.
FIRST_TRIAL = 100  # Extensions are first judged after this many nogoods.
FIRST_RETRIAL = 10_000  # Retired sums get a second trial after this many nogoods.
RETRIAL_GROWTH = 4  # Each further trial waits until the nogoods have grown by this factor.
RETRIAL_DIVISOR = 50  # A further trial lasts for the nogoods so far, divided by this.
SLOW_NOGOOD = 100_000  # This much work counts as one more nogood, so that a slow search is judged too.
UPKEEP_ALLOWANCE = 0.03  # The extensions that do not earn their upkeep may together take this part of all work.
DOMINANT_EARNINGS = 0.6  # All extensions stay while they make up this part of the literals of nogoods.
UPKEEP_CREDIT = 0.5  # An extension may take this many times as large a part of the work as it has of the literals.
LEADER_CREDIT = 8.0  # The extension with the most literals may take this many times as large a part of the work.
FEW_SUMS = 3  # If at most this many linears have partial sums, they always keep them.

# Core-guided search
CORE_BOOSTING = 1.2  # The restated cost is posted anew when the cores have grown by this factor, or never at 0.
CORE_HARDENING = 1  # At 1, no term of the cost may rise by more than the gap.
CORE_EXHAUSTION = 4  # A new sum of a core is raised by probing at most this many times.
MOST_CORES = 20_000  # Core-guided search ends after this many cores, as each adds to the model.
IDLE_ROUND_CORES = 100  # A round that meets all its assumptions counts as this many cores towards that end.
MINIMISED_CORE = 40  # Only cores of at most this size are shrunk.
PROBE_FAILURES = 10  # An attempt to shrink a core, raise a term or complete a local optimum gets this many failures.
STRATUM_DIVISOR = 3  # A stratum takes in the terms that are lighter than its heaviest by at most one part in this.
STRIDE_RETREAT = 4  # The step by which a cost of one term is probed is divided by this when a turn ends undecided.
CORE_ROUND_WORK = 5000  # This much work is charged for each round.
CORE_TERM_WORK = 150  # This much work is charged for each term of the cost in each round.
CORE_REPORT_WORK = 20_000_000  # Shrinking the core of the model's `assume` gets at least this much work.
CORE_REPORT_FACTOR = 4  # Shrinking the core of `assume` also gets this many times the work of the proof.

# The linear relaxation
RELAXATION_TERMS = 300_000  # A relaxation is built only if it has at most this many terms.
RELAXATION_WORK = 300  # This much work is charged for building each term, and must have been saved up before.
CUT_POOL_WORK = 100  # This much work is charged for each term when the separators are built.
LEAST_RELAXATION_WEIGHT = 0.05  # A relaxation that achieves nothing keeps this part of its share.
CLOSED_GAP_WEIGHT = 6.0  # A relaxation whose root closes the whole gap gets this many times its share.
CLOSED_GAP_POWER = 3  # The part of the gap that the root closes counts to this power.
LAG_WEIGHT = 2.0  # How far the root lags behind the best bound counts against it this many times.
PRIOR_FAILURES = 20  # The part of the failures that the relaxation finds starts from none of this many.
USEFUL_FAILURES = 0.2  # A relaxation gets all the credit for its root while it finds this part of its failures.
CUTTING_WEIGHT = 3.0  # The relaxation gets this many times its share until its root is solved and cut.
CUTTING_DECAY = 0.93  # Each turn multiplies the weight for cutting by this.
CUTTING_TURNS = 8  # After this many turns, cuts get only half of each.
FLOW_EDGES = 5000  # Automata and diagrams become flows if they have at most this many edges together.
RELAXED_EDGES = 5000  # The relaxation knows nothing of a diagram with more edges than this.
WINDOW_LENGTH = 5  # Without flows, the relaxation forbids words of at most this length.
WINDOW_VALUES = 8  # Forbidden words are sought only if each position has at most this many values.
WINDOW_NODES = 50  # Forbidden words are sought only if each layer has at most this many nodes.
WINDOW_WORDS = 100  # The search for forbidden words extends at most this many words of each length.
MOST_WINDOWS = 50  # Forbidden words are sought in at most this many different stretches of layers.
FIRST_TANGENTS = 12  # A square starts with about this many tangents.
MAKESPAN_TERMS = 3  # The terms of a cost are tried as makespans if there are at most this many.
PRECEDENCE_TERMS = 8  # An inequality of at most this many terms may be read as a precedence.
LOAD_PROBING_WORK = 10_000_000  # Probing for the heads and tails of optional tasks takes at most this much work.
LOAD_THRESHOLDS = 3  # A resource has a row for each of this many heads with each of this many tails.
PAIRED_EQUATIONS = 4  # For each of its terms, an equation is compared with this many others that might shorten it.
TREE_CUT_PART = 0.15  # Cuts in the tree take at most this part of the work there.
PROVING_GAP = 0.85  # A relaxation whose root closes more than this part of the gap has work reserved for it.
MOST_RELAXATION_PART = 0.75  # A relaxation whose root closes nearly all the gap gets this part of all work.
CONSULTED_PART = 0.4  # All strategies consult the relaxation if its part of the gap times that of its failures is this.
REAL_RELAXATION_SHARE = 4.0  # The share of search with the relaxation of the reals, if that finds all its failures.
SIMPLEX_WORK = 300_000  # One run of the simplex method gets this much work.
LOADING_RATIO = 4  # Below the root, the simplex works for this many times as long as it looks for violated rows.
PATIENT_RELOADS = 6  # If the first solve still meets violated rows after this many reloads, all equations are loaded.
AWAKE_COLUMNS = 3  # When columns are sifted, this many Booleans for each row stay in the simplex.
MOST_UPDATES = 100  # The basis is factorised anew after this many pivots.
IDLE_RELOADS = 8  # A row leaves the simplex when it has been slack for more than this many reloads.
LOADED_ROWS = 100  # At most this many violated rows, and half as many as there are, are loaded at a time.
CONFLICT_POWER = 0.5  # In branching, a variable's count of conflicts weighs to this power beside its pseudo-costs.
RELIABLE_CASES = 1  # Pseudo-costs are measured by strong branching until they rest on this many cases.
TRIED_CANDIDATES = 8  # Strong branching considers this many of the most promising variables.
TRIAL_PIVOTS = 20  # Strong branching makes at most this many pivots on each side.
TRIAL_PART = 0.15  # Strong branching takes at most this part of the work of the simplex.
PSEUDO_COST_CAP = 100.0  # One decision's gain counts as at most this many times its pseudo-cost.
DIVING_PERIOD = 3  # One in this many turns of the relaxation seeks solutions instead of a proof.
DIVE_FAILURES = 10  # A dive gets this many failures.
GUIDED_FAILURES = 40  # A neighbourhood of the root's solution (RINS) gets this many failures; 0 also stops dives.
AGREEMENT = 0.1  # RINS fixes a variable if its value at the root is within this of the incumbent's.
FIRST_FREED = 0.05  # At first, RINS frees this part of the variables that it could fix.
FREED_GROWTH = 1.2  # An exhausted neighbourhood of RINS multiplies the freed part by this.
FREED_STEP = 0.01  # An exhausted neighbourhood of RINS also adds this to the freed part.
FREED_SHRINKAGE = 1.3  # A neighbourhood of RINS that runs out of failures divides the freed part by this.
MOST_FREED = 0.9  # RINS frees at most this part of the variables that it could fix.

# Cuts. More of them raise the bound, and slow the simplex method down.
TRIANGLE_CUTS = 1  # At 1, triangles of `=` and of `<` are separated.
SUBTOUR_CUTS = 1  # At 1, subtours of circuits are separated.
CAPACITY_CUTS = 1  # At 1, capacity cuts for the loads along a circuit are separated.
COMPLETION_CUTS = 1  # At 1, cuts on the completion times of a machine are separated.
TANGENT_CUTS = 1  # At 1, the tangents of squares are separated.
IMPLIED_CUTS = 1  # At 1, the cuts that follow from probing a Boolean are separated.
COUNTING_CUTS = 1  # At 1, the sums of the capacities that items choose among are rounded.
PATH_CUTS = 1  # At 1, path inequalities for flows with fixed charges are separated.
COVER_CUTS = 1  # At 1, lifted covers are separated.
ROUNDING_CUTS = 1  # At 1, mixed-integer roundings of rows and of their sums are separated.
GOMORY_CUTS = 1  # At 1, Gomory's cuts are separated.
CUTS_A_ROUND = 200  # A round adds at most this many cuts.
FEW_CUTS = 20  # The general separators run when the structural ones have found fewer cuts than this.
CUT_LENGTH = 150  # A general cut has at most this many terms, and is a sum of at most this many rows.
SHORT_CUT = 8  # A cut of at most this many terms is kept even while it is slack.
GOMORY_ROWS = 30  # A round of Gomory's cuts reads this many rows of the tableau.
AGGREGATED_ROWS = 6  # Mixed-integer rounding adds up at most this many rows.
PATH_ROWS = 30  # A path inequality comes from at most this many rows.
IMPLICATION_STEPS = 30_000  # A round of cuts from probing takes about this many steps at most.
CUT_AGE = 4  # A long cut is forgotten when the simplex has been without it for this many rounds.
CUT_MISSES = 2  # A family of cuts starts to skip rounds when it has found nothing in this many.
ROUNDING_DIVISORS = 6  # Mixed-integer rounding tries this many divisors of a row.
LEAST_EFFICACY = 0.02  # A general cut must lie at least this far from the point that it cuts off.
MOST_CUTS = 10_000  # Above this many cuts, short ones are forgotten too.
CUT_PROGRESS = 0.003  # A round of cuts stalls if it closes less than this part of the gap.
CUT_STALLS = 3  # Cutting ends when this many rounds in a row have stalled.
CUT_WORTH = 0.05  # The long cuts stay only if all the cuts together have closed this part of the gap.
CUT_WORK = 30  # This much work is charged for each step of separation.

# Symmetry
SYMMETRY_FAILURES = 2000  # Symmetries are sought only after this many failures.
SYMMETRY_PATIENCE = 12.0  # The search for symmetries waits for this many times the work of the model's forward graph.
SYMMETRY_EDGE_WORK = 300  # This much work is charged for making each edge of the graph that it searches.
SYMMETRY_MISSES = 8  # That search ends when the swaps that have failed outnumber the symmetries by this.
REFINEMENT_ROUNDS = 5  # The colours of the graph are refined this many times.
SWAP_ROUNDS = 16  # A swap of two nodes spreads over at most this many edges.
BROKEN_ENTRIES = 200  # A solution is compared with its image on at most this many entries.
BROKEN_ENTRY_WORK = 800  # This much work is charged for posting the comparison of each entry.
BOUNDING_WEIGHT = 0.25  # Once the symmetries are found, their own search keeps this part of its share.

# Large neighbourhood search
LNS_FAILURES = 60  # A neighbourhood gets at least this many failures.
LNS_TRIES_EACH = 4  # Neighbourhoods get one more failure for each run of this many fruitless ones.
MOST_LNS_GROWTH = 500  # Fruitless neighbourhoods add at most this many failures to the next.
LNS_EXTRA_FAILURES = 20  # After each solution, a neighbourhood gets at least this many more failures.
FIRST_FRACTION = 0.15  # At first, a neighbourhood frees this part of the variables.
FRACTION_GROWTH = 1.06  # An exhausted neighbourhood multiplies the part that its kind frees by this.
FRACTION_LEAP = 1.4  # Until a kind has first run out of failures, it multiplies that part by this instead.
FRACTION_STEP = 0.001  # An exhausted neighbourhood also adds this to the part that its kind frees.
FRACTION_SHRINKAGE = 1.1  # A neighbourhood that runs out of failures divides the part that its kind frees by this.
MOST_FRACTION = 0.95  # A neighbourhood frees at most this part of the variables.
KIND_MEMORY = 0.98  # Each try keeps this part of the record of a kind's gains and work.
KIND_OPTIMISM = 0.005  # Each try counts as this much of a gain, so that no kind is given up.
KIND_POWER = 0.5  # A kind is drawn in proportion to its gains for its work, to this power.
MOST_CENTRES = 3  # A neighbourhood in the constraint graph grows from at most this many variables.
SURROUNDING_STEPS = 200_000  # A neighbourhood in the constraint graph grows for at most this many steps.
ORDER_NEIGHBOURHOODS = 1  # At 1, some neighbourhoods keep the order of tasks instead of their times.
TIMED_PART = 0.25  # Neighbourhoods keep orders only if more than this part of the decisions are times or positions.
TIMED_VALUES = 8  # The variables of a conditional difference count as times if they have more values than this.
ORDERED_DIFFERENCES = 20_000  # Conditional differences are kept only in a model with fewer differences than this.
NEIGHBOURHOOD_WORK = 10_000  # This much work is charged for drawing a neighbourhood.
NEIGHBOURHOOD_VARIABLE_WORK = 50  # This much work is charged for each variable when a neighbourhood is drawn.
PRECEDENCE_WORK = 200  # This much work is charged for each precedence that a neighbourhood keeps.
LITERAL_WORK = 20  # This much work is charged for each literal that is read off a solution.

# The search for shops and projects
SHOP_READING_WORK = 10_000  # For each task, that search waits for this much work, which reading the shop takes.
SHOP_READING_STEPS = 1000  # The reading of a shop is given up after this many steps for each task.
SHOP_PROBING_WORK = 40_000  # The reading is also given up when probing has taken this much work for each task.
SHOP_PROBING_CREDIT = 50  # Probing starts with the allowance of this many tasks, and earns the rest task by task.
MOST_MODES = 100  # A model counts as a shop only if at most this many choices settle the mode of any operation.
MOST_SHOP_PART = 0.8  # The search for shops gets this part of all work while its last solution is recent.
LEAST_SHOP_PART = 0.2  # The search for shops keeps this part of all work while the model counts as a shop.
SHOP_CORE_WEIGHT = 0.25  # In a shop, core-guided search has this part of its share.
SHOP_CREDIT_SPAN = 1.5  # A solution of that search is recent until the work done is this many times as large.
SHOP_GAP_SPAN = 40.0  # That factor is larger by this times the relative gap between the cost and its bound.
MOST_SHOP_REFUSALS = 5  # That search stops for good when the kernel has refused this many of its schedules.
PLACING_STEPS = 12  # This many steps are charged for placing an operation, beside those on the timeline.
CANDIDATE_STEPS = 4  # This many steps are charged for each move that tabu search considers.
LEAST_TENURE = 4  # An order that a move has reversed is tabu for at least this many moves.
TENURE_SPREAD = 14  # An order stays tabu for up to this many more moves, at random.
MODE_TENURE = 5  # A mode that has been left is tabu for between this many moves and twice as many.
LOAD_WEIGHT = 14  # The change in the duration of an operation counts this many sixteenths in the score of a move.
TABU_PATIENCE = 15  # In the first epoch, tabu search ends after this many moves without a gain for each operation.
PATIENT_OPERATIONS = 1000  # At most this many operations count towards that patience.
FIRST_SHOP_MEMBERS = 3.0  # With tabu search, the first epoch has this many members.
FIRST_SHOP_GENERATIONS = 4.0  # With tabu search, the first epoch has this many children for each member.
FIRST_PROJECT_MEMBERS = 30.0  # Without tabu search, the first epoch has this many members.
FIRST_PROJECT_GENERATIONS = 60.0  # Without tabu search, the first epoch has this many children for each member.
EPOCH_GROWTH = 1.6  # Each epoch has this many times the members of the last, and this many times the patience.
GENERATION_GROWTH = 1.3  # Each epoch has this many times as many children for each member as the last.
NICHE_PART = 0.3  # At first, members keep this part of the distance that lies between unrelated schedules.
MUTATED_OPERATIONS = 0.5  # About this many operations of a child change their place, and as many their mode.

# The forward graph
RECOMPUTED_TERMS = 3  # A sum of at most this many terms is added up afresh, instead of being kept up to date.
INDEXED_VALUES = 4096  # A node with at most this many values wakes only the guards on the two that it moves between.
LOOKUP_ENTRIES = 1_000_000  # The graph makes no table with more entries than this.
ENTRIES_FOR_A_RANGE = 200  # A set or a table becomes a lookup if that is at most this many times as large.
PERMUTED_VALUES = 4  # An all_different is a permutation if it has at most this many values for each variable.
LEAST_MACHINE_TASKS = 3  # Disjunctions between this many tasks make a machine, whose order local search decides.
MOST_PUSHES = 100_000  # At most this many relations and entries of elements push variables.
MOST_REVISIONS = 64  # A follower that changes more often than this in one move is taken to lie on a cycle.
OPAQUE_WORK = 500  # This much work is charged for a check of a constraint that the graph does not know.
OPAQUE_TERM_WORK = 60  # A check of an unknown constraint is charged this much more for each entry of its arrays.
OPAQUE_PAIR_WORK = 8  # A check of a resource or of boxes is charged this much more for each pair of them.
MOST_OPAQUE_WORK = 100_000  # There is no graph if one check of an unknown constraint takes more work than this.
GRAPH_WORK = 3_000_000  # This much work is charged for building a graph, most of it for importing the modules.
GRAPH_CONSTRAINT_WORK = 2500  # Building a graph is charged this much more for each constraint.
GRAPH_TERM_WORK = 300  # Building a graph is charged this much more for each entry of an array of variables.
GRAPH_CELL_WORK = 40  # Building a graph is charged this much more for each cell of a table.
MOST_GRAPH_WORK = 2_000_000_000  # A graph that takes more work than this is never built.

# When local search gets turns
GRAPH_PATIENCE = 4.0  # While solutions still come, local search waits for this many times the work of its graph.
SETTLED_GRAPH_PATIENCE = 14.0  # When no solutions come, local search waits for this many times the work of its graph.
ORDER_PATIENCE_FACTOR = 0.4  # In a model that is about a permutation, the wait for a graph is multiplied by this.
LARGE_GRAPH_WORK = 12_000_000  # Beyond about this much work, a larger graph lengthens the wait only by an eighth.
PERMUTED_PART = 0.33  # A model is about a permutation if that has at least this part of its primary variables.
GREEDY_LENGTH = 80  # A model that is about a permutation of this length gets its graph at once.
GREEDY_GRAPH_WORK = 300_000_000  # Only a graph that takes at most this much work is built at once.
MOST_WALK_PART = 0.75  # Local search gets this part of all work while its credit is fresh.
LONG_ORDER_FRESHNESS = 0.8  # While a long order still improves, local search keeps this part of its greatest part.
LEAST_WALK_LEAD = 0.35  # Its part shrinks by the square of its rate of gain over the others', down to this ratio.
PROGRESS_FORGETTING = 2.0  # In that rate, a gain counts by the part of the work that was done by then, to this power.
CREDIT_SPAN = 1.5  # The credit of local search is fresh until the work done is this many times as large.
FIRST_CREDIT = 0.5  # Local search starts with this part of the work of building its graph as credit.
CREDIT_RATE = 0.5  # Each solution of local search moves its credit this part of the way to the work done.
OVERTAKEN_CREDIT = 0.6  # A better solution from another strategy multiplies the credit of local search by this.
REPEATED_CREDIT = 0.7  # A hot round that only comes back to the best cost multiplies the credit by this.
HANDING_RATIO = 10  # Local search runs for this many times the work of handing over a solution before it does so again.
COMPLETING_FAILURES = 100  # The kernel gets this many failures to complete a solution of local search.
MOST_REFUSALS = 5  # Local search stops for good when the kernel has refused this many of its solutions.

# The moves of local search
MOST_ARC_ITEMS = 1500  # Only an order of at most this many items gets a matrix of arc costs.
NEAR_NEIGHBOURS = 30  # An item has this many near neighbours, of which the nearest are tried most.
OR_OPT_LENGTH = 3  # Or-opt moves segments of at most this many items.
EXCHANGE_LENGTH = 12  # An exchange is of segments of at most this many items.
BLOCK_LENGTH = 12  # A trade of blocks is of at most about this many consecutive decisions.
PARTNER_TRIES = 8  # This many members of a group are tried, to find one with another value.
BLAME_TRIES = 24  # This many operands of a node are tried, to find one that could mend its violation.
PRICED_TERMS = 20  # A violated row of at least this many terms is mended by its cheaper ones more often.
BLAME_DEPTH = 200  # A violation is traced back through at most this many nodes.
RUINED_ITEMS = 6  # A ruin moves at most about this many members.
RECREATING_PLACES = 10  # A ruined item is tried in this many places.
RECREATING_VALUES = 256  # Only a decision with at most this many values is ruined and recreated.
REBUILDING_STRICTNESS = 1e6  # What ruin and recreate adds to the violations counts this many times.
DIRECTED_PART = 0.5  # While anything is violated, this part of the moves is aimed at that.
EXPLORING_PART = 0.15  # All kinds of move share this part of the time alike, whatever they achieve.
MOVE_MEMORY = 0.9  # Each review keeps this part of the record of each kind of move.
REVIEW_WORK = 5000  # The kinds of move are reviewed after this much work for each of them.
STEP_WORK = 10  # This much work is charged for proposing a move.
PLATEAU_GAIN = 0.02  # Any move that is accepted earns its kind this gain.
MOST_MOVE_GAIN = 3.0  # A move also earns the size of its change over the temperature, up to this much.

# The rounds of local search
FIRST_ROUND_WORK = 2_000_000  # The first round of each style has this much work.
ROUND_GROWTH = 2.0  # After a round that finds a better solution, the next of its style is this many times as long.
FRUITLESS_ROUND_GROWTH = 1.3  # After a round that finds none, the next of its style is this many times as long.
LEAST_ROUND_PART = 0.15  # No round is shorter than this part of the longest so far.
STRETCHES = 30  # A round cools down in this many steps.
HOT_RATE = 0.1  # A round of annealing starts by accepting this part of the moves uphill.
WARM_RATE = 0.005  # A round of weighting starts by accepting this part of the moves uphill.
COLD_RATE = 0.0007  # Every round ends by accepting this part of the moves uphill.
HEAT_GROWTH = 1.6  # A hot round that comes back to the best cost multiplies the first rate of the next by this.
HOTTEST_RATE = 0.5  # No round accepts more than this part of the moves uphill.
TEMPERATURE_STEP = 0.01  # An accepted move uphill lowers the temperature by this part.
REBUILDING_PART = 0.5  # A round of rebuilding spends this part of its work on ruin and recreate.
LEAST_WEIGHING_WORK = 2000  # At least this much work lies between two weighings of the violations.
WEIGHINGS = 1500  # The work between two weighings is longer by that of the round over this.
WEIGHING_MEMBER_WORK = 50  # The work between two weighings is longer by at most this for each decision.
WEIGHT_STEP = 0.07  # In a round of weighting, a weighing makes each violation heavier by this part.
ANNEALING_WEIGHT_STEP = 0.02  # In a round of annealing, a weighing makes each violation heavier by this part.
MOST_WEIGHT = 1000.0  # No violation is more than this many times as heavy as another.
PRICE_RISE = 0.005  # A weighing raises the price of violations by this part if there are too many.
PRICE_FALL = 0.005  # A weighing lowers the price of violations by this part if there are not too many.
TOLERANCE = 0.01  # A round starts by putting up with this many violations for each decision.
TOLERANT_PART = 0.7  # A round puts up with no violations once this part of it is over.

# The dynamic programme
MOST_PROGRAMME_CONSTRAINTS = 40_000  # No dynamic programme is sought in a model with more constraints than this.
MOST_PROGRAMME_NODES = 100_000  # A dynamic programme has at most this many nodes.
MOST_BRANCHES = 1024  # A decision of a dynamic programme has at most this many values.
MOST_LAYER_DECISIONS = 1000  # A layer of a dynamic programme has at most this many decisions.
MOST_SET_MEMBERS = 120  # A set of used values has at most this many possible members.
MOST_STATE_BITS = 36  # Without its set of used values, a state is estimated at no more than this many bits.
MOST_STATE_FIELDS = 1000  # At most this many nodes link one layer to the later ones.
LOCAL_INPUTS = 12  # A node or a constraint is local if it depends on at most this many decisions.
DIAGRAM_ROWS = 4096  # Local constraints with at most this many assignments become a decision diagram.
WRAPPED_PART = 0.75  # A local constraint wraps around if it spans this part of all the layers.
MOST_WRAPPED = 2  # Constraints that wrap around are postponed if there are at most this many.
DERIVATION_DEPTH = 6  # A value is left out of a state if it follows from the rest within this many steps.
MOST_RESOURCES = 4  # A state has at most this many resources. Any others must be equal for one state to beat another.
LEAST_RESOURCE_BITS = 3  # A resource has at least this many bits.
RESOURCE_WEIGHT = 0.6  # In the estimate of a state's size, a bit of a resource counts this much.
LOOKAHEAD_NODES = 100_000  # The bounds and deadlines of unused values may take this many evaluations of nodes.
DEADLINE_ENTRIES = 1024  # A table of the values that are overdue has at most this many entries.
DESCRIBED_FIELDS = 8  # The log names at most this many parts of a state.
MOST_PIECES = 4  # Along a circuit, a term is bounded by the maximum of at most this many sums.

# The search over states
STATE_MEGABYTES = 1024  # The states and their history take at most about this much memory.
STATE_MEMORY_PART = 0.25  # They also take at most this part of the machine's memory.
FIRST_WIDTH = 16  # The first pass keeps this many states of each layer.
WIDTH_GROWTH = 4  # Each pass keeps this many times as many states as the last.
WIDTH_LEAP = 64  # If at most this many times as many states are expected to suffice, the next pass keeps them all.
MERGED_BATCH = 32  # This many new states are merged at a time.
COMPARED_STATES = 24  # With several resources, a state is compared with this many that might dominate it.
MERGING_WORK = 3  # This much work is charged for merging a state.
RANKING_WORK = 12  # This much work is charged for sorting a state.
STATE_SLICE = 2_000_000  # The search over states looks out for a request to stop after this much work.
LAYER_WORK = 400  # This much work is charged for starting a layer.
MOST_EXPANSION_WORK = 1_000_000  # The search is given up if the children of one state take more work than this.
PROGRAMME_NODE_WORK = 3000  # This much work is charged for each node that goes into a dynamic programme.
PROGRAMME_PATIENCE = 10.0  # The dynamic programme waits for this many times the work of the model's graph.
MOST_REFUSED_PATHS = 12  # The search over states stops for good when the kernel has refused this many of its paths.
REACHED_BITS = 0.8  # The states that are reached are expected to have this part of the estimated bits.
PROOF_HORIZON = 30.0  # A proof is in sight if it is expected to take at most this many times the work done so far.
MOST_STATE_PART = 0.7  # The search over states gets this part of all work while a proof is in sight.

# What `--learning auto` extends. Extension literals make nogoods more general, and cost upkeep.
SUMMED_LENGTH = 10  # A linear gets partial sums if it has at least this many terms.
SUMMED_TERMS = 30_000  # The linears with partial sums have at most this many terms together.
SUMS_IN_ALL = 200_000  # Partial sums are thinned out so that the model has at most this many.
SUMS_EACH = 500  # Partial sums are thinned out so that a linear has at most this many.
TREE_NOGOODS = 200  # The first trees of sums are chosen after this many nogoods.
TREE_USE = 0.2  # A linear gets a tree if its explanations have had this many literals for each nogood.
TREE_LENGTH = 4  # A linear gets a tree only if it has at least this many terms.
TREE_TERMS = 5000  # The linears with trees have at most this many terms together.
EXTENDED_PAIRS = 20_000  # A disjunctive gets task orders if it has at most this many pairs of tasks.
EXTENDED_POSITIONS = 10_000  # A lex gets literals for its comparisons if it has at most this many positions.
EXTENDED_STATES = 500_000  # An unrolled automaton or a diagram gets literals for at most this many states.

# The order of the sums
LOCAL_SCOPE = 256  # A constraint on more variables than this says nothing about which of them belong together.
ORDERED_CONSTRAINTS = 20_000  # A narrow order is sought only in a model with at most this many constraints.
ORDER_STEPS = 4_000_000  # Polishing a narrow order takes about this many steps.
MOST_ORDER_STARTS = 24  # The search for a narrow order tries at most this many starts.
WIDTH_MARGIN = 0.8  # A narrow order replaces the annotation's if it has at most this part of its width.

# Presolve. Zero switches a rule off.
MERGES_TWINS = 1  # At 1, reified comparisons that say the same come to share one Boolean.
HALF_REIFICATION = 2  # At 1, Booleans are half reified; at 2, they also give way to the premise that implies them.
LEAST_DIFFERENT = 4  # A clique of `!=` on at least this many variables becomes an all_different.
LEAST_TASKS = 4  # A clique of at least this many tasks that exclude each other becomes a disjunctive.
RESOURCE_CLIQUES = 8  # At most this many disjunctives are recovered from cumulatives.
DIFFERENCE_CLIQUES = 30  # At most this many disjunctives are recovered from disjunctions of differences.
SCANNED_ORDERS = 100_000  # Machines that are written with implications are sought among this many inequalities at most.
CLAUSES_FOR_AN_ORDER = 20  # Such machines are sought only if there are at most this many clauses for each order.
ORDER_PATH_STEPS = 500  # The search for the tasks that always follow a member of such a machine takes this many steps.
SCANNED_DIFFERENCES = 50_000  # Disjunctives are sought only among at most this many differences.
PACKING_BOUNDS = 1  # At 1, bin packings are recovered from linears, and get bounds on their bins.
DUAL_FEASIBLE_PART = 0.9  # Other sizes for the items are posted too if they need this part of the bins.
LEAST_TOUR = 12  # A tour that is stated by positions also gets successors if it has at least this many places.
LEAST_ITEMS = 4  # Linears are taken for a bin packing if they have at least this many items.
CLIQUE_STEPS = 500_000  # One search for cliques takes at most this many steps.

# Posting. Higher limits give more pruning, or more literals for nogoods to speak of, and cost time and memory.
SMALL_DOMAIN = 256  # A function is posted value by value on a domain of at most this size.
PAIRED_VALUES = 16  # An equality passes on holes if its domains have at most this many values.
PAIRED_VALUES_IN_ALL = 60_000  # The equalities that pass on holes have at most this many values together.
PAIRED_ENTRIES = 4  # An element of variables passes on holes if it has at most this many entries.
SUPPORT_COMBINATIONS = 100_000  # An equation with `:: domain` is posted by supports up to this many combinations.
GROUPED_LENGTH = 6  # A linear of at least this many terms is posted again over its at-most-one groups.
GROUPED_TERMS = 100_000  # Linears are posted over their groups only if they have at most this many terms together.
HALL_VARIABLES = 1000  # An all_different of at most this many variables gets Hall intervals unasked.
UNARY_CUMULATIVES = 1  # At 1, a cumulative in which no two tasks fit side by side is posted as a disjunctive.
EDGE_FINDING_TASKS = 400  # A resource of at most this many tasks gets edge finding.
DIFFERENT_VALUES = 300_000  # An all_different gets a literal for each value if it has at most this many in all.
PERMUTATION_VALUES = 100_000  # A circuit or an inverse gets a literal for each value if it has at most this many.
VALUES_EACH = 32  # Domains of at most this size on average get a literal for each value however many they are.
EAGER_DIFFERENT = 1000  # In an all_different of at most this many variables, all lose a value as soon as it is taken.
COUNTED_VALUES = 3000  # An nvalue gets a literal for each value if its domains have at most this many in all.
EAGER_COUNTED = 100  # In an nvalue of at most this many variables, all are pruned before search turns to them.
ELEMENT_VALUES = 10_000  # The index of an element gets a literal for each value if it has at most this many.
ELEMENT_VALUES_IN_ALL = 400_000  # All indices together get at most this many literals; the longest give way first.
PAIRED_ROWS = 3000  # A table of two columns and at most this many rows becomes clauses.
SHARED_ROWS = 3000  # The uses of a table with more rows than this share one copy of it.
BOX_PAIRS = 2000  # A diffn is posted pair by pair if it has at most this many pairs of boxes.
ALIGNED_BOX_PAIRS = 20_000  # A diffn whose boxes are fixed along one axis may have this many pairs.
PAIRED_TASKS = 400  # A disjunctive of more tasks than this is posted as a cumulative.
EAGER_TASKS = 600  # In a cumulative of at most this many tasks, all move as soon as the profile stands in their way.
CASE_PAIRS = 30_000  # The cases that are added when search creeps have at most this many pairs together.

# Reals
SMALL_NARROWINGS = 16  # At one level, a bound of a real moves at most this often without halving its span.
ENVELOPE_ROUNDS = 6  # The relaxation of the reals gets at most this many rounds of envelopes at a node.
ROOT_ENVELOPE_ROUNDS = 30  # The relaxation of the reals gets at most this many rounds of envelopes at the root.
ENVELOPE_PROGRESS = 0.05  # Below the root, those rounds go on while each closes this part of the gap.
REAL_RELAXATION_TERMS = 200_000  # The relaxation of the reals has the rows of the integers up to this many terms.
RAY_WORK = 200_000_000  # The search for a direction in which the cost falls without end gets this much work.
DESCENT_PART = 0.25  # Descents to local optima take at most this part of the work.
DESCENT_WORK = 40_000_000  # One descent gets this much work.
DESCENT_VARIABLES = 400  # There are no descents over more free reals than this.
PATIENT_VISITS = 200  # After this many boxes, a first solution need only meet the tolerance, and no tighter aim.
MOST_CAVEATS = 300  # Search ends once it has given up on this many boxes that matter.
KEPT_PIECES = 50  # The definitions of the reals are kept in order for this many sets of conditions.
COMPLETION_WORK = 2000  # A branch with all its integers fixed costs this much work.
COMPLETION_SLOT_WORK = 10  # A branch with all its integers fixed costs this much more for each variable of the reals.
PIECE_TERM_WORK = 300  # To order the definitions of the reals or to check a point costs this much work for each term.
SHADOW_TERMS = 20_000  # A sum of integers and lookups gets a rounded shadow if it has at most this many terms.
TABULATED_VALUES = 1000  # A function of one integer becomes a lookup if that has fewer values than this.
QUADRATIC_VARIABLES = 150  # A quadratic form is tested for convexity if it has at most this many variables.
ROUNDED_PATH = 8  # A cut over reals comes from a sum of at most this many rows. At 0 there are no such cuts.
ROUNDED_TERMS = 300  # Only rows of at most this many terms go into cuts over reals.
ROUNDED_DIVISORS = 4  # A sum over reals is rounded with at most this many divisors.
ROUNDING_STEPS = 500_000  # One round of cuts over reals takes at most this many steps.
REAL_CUT_PROGRESS = 0.01  # A round of cuts over reals stalls if it adds less than this part to what all have gained.
SPLIT_SOURCES = 3  # An operand that follows from at most this many free reals is split by splitting those.
LEAST_REAL_EFFICACY = 0.001  # A cut over reals must lie this far from the point, in the units of the simplex.


def _override(settings: str) -> None:
    for setting in settings.split():
        name, _, text = setting.partition("=")
        try:
            globals()[name.upper()] = type(globals()[name.upper()])(text)
        except (KeyError, TypeError, ValueError):
            raise SystemExit(f"SBER_TUNING: {setting} does not fit any entry of fzn_backend/base/tuning.py") from None


_override(os.environ.get("SBER_TUNING", ""))
