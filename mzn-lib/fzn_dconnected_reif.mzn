include "sber_graphs.mzn";

predicate fzn_dconnected_reif(
  array [int] of int: from, array [int] of int: to, array [int] of var bool: ns, array [int] of var bool: es,
  var bool: b
) =
  b <-> sber_holds_dconnected(from, to, ns, es);

predicate fzn_dconnected_imp(
  array [int] of int: from, array [int] of int: to, array [int] of var bool: ns, array [int] of var bool: es,
  var bool: b
) =
  if sber_may_half_reify(b) then
    b -> sber_holds_dconnected(from, to, ns, es)
  else
    fzn_dconnected_reif(from, to, ns, es, b)
  endif;
