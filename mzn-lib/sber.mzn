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

function int: sber_first(array [int] of var int: xs) = if length(xs) = 0 then 1 else min(index_set(xs)) endif;

function array [int] of var bool: sber_present(array [int] of var opt int: start) = [occurs(s) | s in start];

function array [int] of var int: sber_starts(array [int] of var opt int: start) = [deopt(s) | s in start];
