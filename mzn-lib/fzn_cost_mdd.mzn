include "sber.mzn";

predicate fzn_cost_mdd(
  array [int] of var int: xs, int: N, array [int] of int: level, int: E, array [int] of int: from,
  array [int] of set of int: label, array [int] of int: cost, array [int] of int: to, var int: total_cost
) =
  sber_cost_mdd(xs, from, label, to, cost, total_cost);
