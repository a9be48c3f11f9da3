include "sber_automata.mzn";

predicate sber_holds_cost_mdd(
  array [int] of var int: xs, int: N, array [int] of int: level, int: E, array [int] of int: from,
  array [int] of set of int: label, array [int] of int: cost, array [int] of int: to, var int: total_cost
) =
  let { array [int] of var bool: taken = sber_edges_taken(xs, level, from, label, to) } in
  exists (e in 1..E where to[e] = 0) (taken[e]) /\ total_cost = sum (e in 1..E) (cost[e] * taken[e]);

predicate fzn_cost_mdd_reif(
  array [int] of var int: xs, int: N, array [int] of int: level, int: E, array [int] of int: from,
  array [int] of set of int: label, array [int] of int: cost, array [int] of int: to, var int: total_cost, var bool: b
) =
  b <-> sber_holds_cost_mdd(xs, N, level, E, from, label, cost, to, total_cost);

predicate fzn_cost_mdd_imp(
  array [int] of var int: xs, int: N, array [int] of int: level, int: E, array [int] of int: from,
  array [int] of set of int: label, array [int] of int: cost, array [int] of int: to, var int: total_cost, var bool: b
) =
  if sber_may_half_reify(b) then
    b -> sber_holds_cost_mdd(xs, N, level, E, from, label, cost, to, total_cost)
  else
    fzn_cost_mdd_reif(xs, N, level, E, from, label, cost, to, total_cost, b)
  endif;
