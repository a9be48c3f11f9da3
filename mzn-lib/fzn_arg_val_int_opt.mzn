include "fzn_arg_max_bool.mzn";
include "sber_arg_val.mzn";

predicate fzn_arg_val_int_opt(array [int] of var opt int: xs, var opt int: value, var int: idx) =
  let { array [int] of var bool: matches = array1d(index_set(xs), [x = value | x in xs]) } in
  exists (matches) /\ fzn_maximum_arg_bool(matches, idx);
