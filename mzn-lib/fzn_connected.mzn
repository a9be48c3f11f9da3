include "reachable.mzn";
include "sber_graphs.mzn";

predicate fzn_connected(
  array [int] of int: from, array [int] of int: to, array [int] of var bool: ns, array [int] of var bool: es
) =
  sber_connected(sber_nodes(from, ns), sber_nodes(to, ns), ns, es);
