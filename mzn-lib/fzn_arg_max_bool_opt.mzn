include "sber.mzn";
include "fzn_arg_max_int.mzn";

predicate fzn_maximum_arg_bool_opt(array [int] of var opt bool: xs, var int: idx) =
  fzn_maximum_arg_int(array1d(index_set(xs), [sber_rank(x) | x in xs]), idx);
