% The constraints that reach the solver whole. FlatZinc forgets index sets, so those that matter are passed on.

predicate sber_all_different(array [int] of var int: xs);
predicate sber_all_different_except(array [int] of var int: xs, set of int: except);
predicate sber_circuit(array [int] of var int: xs, int: first);
predicate sber_subcircuit(array [int] of var int: xs, int: first);
predicate sber_inverse(array [int] of var int: f, int: f_first, array [int] of var int: g, int: g_first);
predicate sber_table_int(array [int] of var int: xs, array [int] of int: cells);
predicate sber_table_bool(array [int] of var bool: xs, array [int] of bool: cells);
predicate sber_regular(
  array [int] of var int: xs, set of int: symbols, array [int] of int: transitions, int: start, set of int: accepting
);
predicate sber_mdd(
  array [int] of var int: xs, array [int] of int: tails, array [int] of set of int: labels, array [int] of int: heads
);
predicate sber_regular_nfa(
  array [int] of var int: xs, set of int: symbols, array [int] of set of int: transitions, int: start,
  set of int: accepting
);
predicate sber_cost_regular(
  array [int] of var int: xs, set of int: symbols, array [int] of int: transitions, int: start, set of int: accepting,
  array [int] of int: costs, var int: total
);
predicate sber_mdd_nondet(
  array [int] of var int: xs, array [int] of int: tails, array [int] of set of int: labels, array [int] of int: heads
);
predicate sber_cost_mdd(
  array [int] of var int: xs, array [int] of int: tails, array [int] of set of int: labels, array [int] of int: heads,
  array [int] of int: costs, var int: total
);
predicate sber_nvalue(var int: count, array [int] of var int: xs);
predicate sber_lex_int(array [int] of var int: xs, array [int] of var int: ys, bool: strict);
predicate sber_lex_bool(array [int] of var bool: xs, array [int] of var bool: ys, bool: strict);
predicate sber_value_precede(int: before, int: after, array [int] of var int: xs);
predicate sber_seq_precede_chain(array [int] of var int: xs);
predicate sber_disjunctive(
  array [int] of var int: start, array [int] of var int: duration, array [int] of var bool: present, bool: strict
);
predicate sber_cumulative(
  array [int] of var int: start, array [int] of var int: duration, array [int] of var int: demand,
  array [int] of var bool: present, var int: capacity
);
predicate sber_diffn(
  array [int] of var int: x, array [int] of var int: y, array [int] of var int: dx, array [int] of var int: dy,
  bool: strict
);
predicate sber_diffn_k(int: dimensions, array [int] of var int: origins, array [int] of var int: sizes, bool: strict);

% Graphs. Nodes count from 1; `nodes` and `edges` say which are chosen, and `total` is the weight of those edges.
predicate sber_connected(
  array [int] of int: tails, array [int] of int: heads, array [int] of var bool: nodes, array [int] of var bool: edges
);
predicate sber_reachable(
  array [int] of int: tails, array [int] of int: heads, var int: root,
  array [int] of var bool: nodes, array [int] of var bool: edges
);
predicate sber_dag(
  array [int] of int: tails, array [int] of int: heads, array [int] of var bool: nodes, array [int] of var bool: edges
);
predicate sber_tree(
  array [int] of int: tails, array [int] of int: heads, array [int] of int: weights,
  array [int] of var bool: nodes, array [int] of var bool: edges, var int: total
);
predicate sber_arborescence(
  array [int] of int: tails, array [int] of int: heads, array [int] of int: weights, var int: root,
  array [int] of var bool: nodes, array [int] of var bool: edges, var int: total
);
predicate sber_path(
  array [int] of int: tails, array [int] of int: heads, array [int] of int: weights, var int: source, var int: sink,
  array [int] of var bool: nodes, array [int] of var bool: edges, var int: total, bool: directed
);

function int: sber_first(array [int] of var int: xs) = if length(xs) = 0 then 1 else min(index_set(xs)) endif;

function array [int] of var bool: sber_present(array [int] of var opt int: xs) = [occurs(x) | x in xs];

function array [int] of var int: sber_starts(array [int] of var opt int: start) = [deopt(s) | s in start];

function array [int] of var int: sber_values(array [int] of var opt int: xs) = [sber_value(x) | x in xs];

% Unlike deopt, this is defined for a variable that is known to be absent.
function var int: sber_value(var opt int: x) =
  if is_fixed(occurs(x)) /\ not fix(occurs(x)) then 0 else deopt(x) endif;

% From 0 for absent to 2 for true. MiniZinc 2.7.6 and 2.8.0 may take an absent Boolean for equal to true.
function var int: sber_rank(var opt bool: x) = occurs(x) + (x default false);

function var int: sber_or(var opt int: x, int: otherwise) = if occurs(x) then sber_value(x) else otherwise endif;

function var int: sber_within(var int: x, set of int: range) =
  if has_bounds(x) /\ lb(x) >= min(range) /\ ub(x) <= max(range) then x else max(min(range), min(max(range), x)) endif;

function int: sber_next(set of int: range, int: i) = if i < max(range) then i + 1 else min(range) endif;

% The branch that an if-then-else takes. Its last condition is always true.
function var int: sber_branch_taken(array [int] of var bool: c) :: promise_total =
  let {
    var index_set(c): first :: var_is_introduced;
    constraint forall (i in 1..length(c) - 1) ((c[i] -> first <= i) /\ (first = i -> c[i]));
  } in first;

% From 0 on: whether one of the first so many is true.
function array [int] of var bool: sber_seen(array [int] of var bool: bs) :: promise_total =
  let {
    array [0..length(bs)] of var bool: seen;
    constraint not seen[0] /\ forall (i in 1..length(bs)) (seen[i] <-> seen[i - 1] \/ bs[i]);
  } in seen;

% Compilers before 2.10 take some negative contexts for positive ones: with half reification, 2.6.4 lets
% `not (sum(i in I)(x[i] + y[i] <= 1) >= 2)` hold for any x and y. So an `_imp` that they call of their own
% accord, which shows in a control variable that it defines, is the full `_reif`.
test sber_may_half_reify(var bool: b) = sber_is_recent() \/ not has_ann(b, is_defined_var);

predicate sber_int_lin_eq_imp(array [int] of int: as, array [int] of var int: xs, int: y, var bool: b);
predicate sber_int_lin_ne_imp(array [int] of int: as, array [int] of var int: xs, int: y, var bool: b);
predicate sber_int_lin_le_imp(array [int] of int: as, array [int] of var int: xs, int: y, var bool: b);
predicate sber_set_in_imp(var int: x, set of int: s, var bool: b);

% Calls that speak to the search. The files in experimental/ make them, for MiniZinc 2.10.
predicate sber_assume(array [int] of var bool: bs);
predicate sber_on_restart_status(var int: status);
predicate sber_on_restart_complete(var bool: marker);
predicate sber_on_restart_sol(var int: x, var int: copy);
predicate sber_on_restart_last_val(var int: x, var int: copy);
predicate sber_on_restart_uniform(int: low, int: high, var int: x);

% A model may use these without an include.
annotation random_order;
annotation relax_and_reconstruct(array [int] of var int: x, int: percentage, array [int] of int: y);

% The set has the elements from the first one on whose Booleans are true, and no others.
predicate sber_set_booleans(var set of int: s, int: first, array [int] of var bool: bits);

% Whether the compiler is 2.10 or later.
test sber_is_recent() = mzn_compiler_version() >= 30000;
