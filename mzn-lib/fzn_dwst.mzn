include "tree.mzn";
include "sber.mzn";

predicate fzn_dwst(
  int: N, int: E, array [int] of int: from, array [int] of int: to, array [int] of int: w, var int: root,
  array [int] of var bool: es, var int: weight_bound
) =
  sber_arborescence(from, to, w, root, [true | n in 1..N], es, weight_bound);
