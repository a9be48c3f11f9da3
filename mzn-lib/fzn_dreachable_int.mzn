include "subgraph.mzn";
include "sber_graphs.mzn";

predicate fzn_dreachable(
  int: N, int: E, array [int] of int: from, array [int] of int: to, var int: root, array [int] of var bool: ns,
  array [int] of var bool: es
) =
  sber_reachable(sber_nodes(from, ns), sber_nodes(to, ns), root - sber_first_node(ns) + 1, ns, es);
