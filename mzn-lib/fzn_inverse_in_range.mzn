include "global_cardinality.mzn";
include "fzn_inverse_in_range_reif.mzn";

predicate fzn_inverse_in_range(array [int] of var int: xs, array [int] of var int: ys) =
  sber_holds_inverse_in_range(xs, ys);
