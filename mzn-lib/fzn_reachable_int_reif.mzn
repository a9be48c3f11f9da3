include "sber_graphs.mzn";

predicate fzn_reachable_reif(
  int: N, int: E, array [int] of int: from, array [int] of int: to, var int: root, array [int] of var bool: ns,
  array [int] of var bool: es, var bool: b
) =
  b <-> (sber_has_node(ns, root) /\ sber_holds_connected(from, to, ns, es));

predicate fzn_reachable_imp(
  int: N, int: E, array [int] of int: from, array [int] of int: to, var int: root, array [int] of var bool: ns,
  array [int] of var bool: es, var bool: b
) =
  if sber_may_half_reify(b) then
    b -> (sber_has_node(ns, root) /\ sber_holds_connected(from, to, ns, es))
  else
    fzn_reachable_reif(N, E, from, to, root, ns, es, b)
  endif;
