include "subgraph.mzn";
include "sber_graphs.mzn";

predicate fzn_dtree(
  int: N, int: E, array [int] of int: from, array [int] of int: to, var int: root, array [int] of var bool: ns,
  array [int] of var bool: es
) =
  sber_arborescence(
    sber_nodes(from, ns), sber_nodes(to, ns),
    [0 | e in es], root - sber_first_node(ns) + 1, ns, es, 0
  );
