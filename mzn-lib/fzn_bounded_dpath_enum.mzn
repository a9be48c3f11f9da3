include "path.mzn";
include "sber_graphs.mzn";

predicate fzn_bounded_dpath(
  array [int] of int: from, array [int] of int: to, array [int] of int: w, var int: source, var int: sink,
  array [int] of var bool: ns, array [int] of var bool: es, var int: weight_bound
) =
  sber_path(
    sber_nodes(from, ns), sber_nodes(to, ns),
    w, source - sber_first_node(ns) + 1, sink - sber_first_node(ns) + 1, ns, es, weight_bound, true
  );
