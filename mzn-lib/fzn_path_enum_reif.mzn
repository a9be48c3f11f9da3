include "sber_graphs.mzn";

predicate fzn_path_reif(
  array [int] of int: from, array [int] of int: to, var int: source, var int: sink, array [int] of var bool: ns,
  array [int] of var bool: es, var bool: b
) =
  b <-> sber_holds_path(from, to, source, sink, ns, es);

predicate fzn_path_imp(
  array [int] of int: from, array [int] of int: to, var int: source, var int: sink, array [int] of var bool: ns,
  array [int] of var bool: es, var bool: b
) =
  if sber_may_half_reify(b) then
    b -> sber_holds_path(from, to, source, sink, ns, es)
  else
    fzn_path_reif(from, to, source, sink, ns, es, b)
  endif;
