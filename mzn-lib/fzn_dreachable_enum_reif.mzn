include "sber_graphs.mzn";

predicate fzn_dreachable_reif(
  array [int] of int: from, array [int] of int: to, var int: root, array [int] of var bool: ns,
  array [int] of var bool: es, var bool: b
) =
  b <-> sber_holds_reachable(from, to, root, ns, es);

predicate fzn_dreachable_imp(
  array [int] of int: from, array [int] of int: to, var int: root, array [int] of var bool: ns,
  array [int] of var bool: es, var bool: b
) =
  if sber_may_half_reify(b) then
    b -> sber_holds_reachable(from, to, root, ns, es)
  else
    fzn_dreachable_reif(from, to, root, ns, es, b)
  endif;
