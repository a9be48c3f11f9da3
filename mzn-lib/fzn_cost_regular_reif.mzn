include "sber_automata.mzn";

predicate sber_holds_cost_regular(
  array [int] of var int: xs, int: Q, int: S, array [int, int] of int: d, int: q0, set of int: F,
  array [int, int] of int: cost, var int: total_cost
) =
  let {
    array [int] of var int: word = array1d(xs);
    array [int] of var int: states = sber_states(word, 1..S, array1d(d), q0);
  } in
  states[length(word)] in F /\
  total_cost = sum (i in index_set(word)) (cost[sber_within(states[i - 1], 1..Q), sber_within(word[i], 1..S)]);

predicate fzn_cost_regular_reif(
  array [int] of var int: xs, int: Q, int: S, array [int, int] of int: d, int: q0, set of int: F,
  array [int, int] of int: cost, var int: total_cost, var bool: b
) =
  b <-> sber_holds_cost_regular(xs, Q, S, d, q0, F, cost, total_cost);

predicate fzn_cost_regular_imp(
  array [int] of var int: xs, int: Q, int: S, array [int, int] of int: d, int: q0, set of int: F,
  array [int, int] of int: cost, var int: total_cost, var bool: b
) =
  if sber_may_half_reify(b) then
    b -> sber_holds_cost_regular(xs, Q, S, d, q0, F, cost, total_cost)
  else
    fzn_cost_regular_reif(xs, Q, S, d, q0, F, cost, total_cost, b)
  endif;
