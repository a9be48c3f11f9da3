include "subgraph.mzn";
include "sber_graphs.mzn";

predicate fzn_reachable(
  int: N, int: E, array [int] of int: from, array [int] of int: to, var int: root, array [int] of var bool: ns,
  array [int] of var bool: es
) =
  sber_has_node(ns, root) /\ sber_connected(sber_nodes(from, ns), sber_nodes(to, ns), ns, es);
