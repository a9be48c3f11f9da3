include "sber.mzn";
include "fzn_arg_max_bool.mzn";

predicate fzn_arg_val_bool_opt(array [int] of var opt bool: xs, var opt bool: value, var int: idx) =
  let { array [int] of var bool: matches = array1d(index_set(xs), [sber_rank(x) = sber_rank(value) | x in xs]) } in
  exists (matches) /\ fzn_maximum_arg_bool(matches, idx);
