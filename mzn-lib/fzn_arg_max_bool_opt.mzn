include "fzn_arg_max_int.mzn";

predicate fzn_maximum_arg_bool_opt(array [int] of var opt bool: xs, var int: idx) =
  fzn_maximum_arg_int(array1d(index_set(xs), [occurs(x) + (x default false) | x in xs]), idx);
