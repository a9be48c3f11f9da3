include "sber_automata.mzn";

predicate sber_holds_mdd(
  array [int] of var int: xs, int: N, array [int] of int: level, int: E, array [int] of int: from,
  array [int] of set of int: label, array [int] of int: to
) =
  let { array [int] of var bool: taken = sber_edges_taken(xs, level, from, label, to) } in
  exists (e in 1..E where to[e] = 0) (taken[e]);

predicate fzn_mdd_reif(
  array [int] of var int: xs, int: N, array [int] of int: level, int: E, array [int] of int: from,
  array [int] of set of int: label, array [int] of int: to, var bool: b
) =
  b <-> sber_holds_mdd(xs, N, level, E, from, label, to);

predicate fzn_mdd_imp(
  array [int] of var int: xs, int: N, array [int] of int: level, int: E, array [int] of int: from,
  array [int] of set of int: label, array [int] of int: to, var bool: b
) =
  if sber_may_half_reify(b) then
    b -> sber_holds_mdd(xs, N, level, E, from, label, to)
  else
    fzn_mdd_reif(xs, N, level, E, from, label, to, b)
  endif;
