include "fzn_global_cardinality_reif.mzn";

predicate fzn_global_cardinality(array [int] of var int: xs, array [int] of int: cover, array [int] of var int: count) =
  sber_holds_global_cardinality(xs, cover, count);
