include "tree.mzn";
include "subgraph.mzn";
include "sber_graphs.mzn";

predicate fzn_dpath(
  int: N, int: E, array [int] of int: from, array [int] of int: to, var int: source, var int: sink,
  array [int] of var bool: ns, array [int] of var bool: es
) =
  sber_path(
    sber_nodes(from, ns), sber_nodes(to, ns),
    [0 | e in es], source - sber_first_node(ns) + 1, sink - sber_first_node(ns) + 1, ns, es, 0, true
  );
