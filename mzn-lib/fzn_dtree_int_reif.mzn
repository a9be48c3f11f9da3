include "sber_graphs.mzn";

predicate fzn_dtree_reif(
  int: N, int: E, array [int] of int: from, array [int] of int: to, var int: root, array [int] of var bool: ns,
  array [int] of var bool: es, var bool: b
) =
  b <-> sber_holds_dtree(from, to, root, ns, es);

predicate fzn_dtree_imp(
  int: N, int: E, array [int] of int: from, array [int] of int: to, var int: root, array [int] of var bool: ns,
  array [int] of var bool: es, var bool: b
) =
  if sber_may_half_reify(b) then
    b -> sber_holds_dtree(from, to, root, ns, es)
  else
    fzn_dtree_reif(N, E, from, to, root, ns, es, b)
  endif;
