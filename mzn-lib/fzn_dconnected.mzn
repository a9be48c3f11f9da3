include "reachable.mzn";
include "sber_graphs.mzn";

predicate fzn_dconnected(
  array [int] of int: from, array [int] of int: to, array [int] of var bool: ns, array [int] of var bool: es
) =
  if length(ns) = 0 then false else
    let { var 1..length(ns): root } in sber_reachable(sber_nodes(from, ns), sber_nodes(to, ns), root, ns, es)
  endif;
