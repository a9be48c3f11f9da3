include "sber.mzn";
include "fzn_cumulatives.mzn";

predicate fzn_cumulatives_opt(
  array [int] of var opt int: start, array [int] of var int: duration, array [int] of var int: resource,
  array [int] of var int: machine, array [int] of var int: bound, bool: is_upper_bound, int: min_machine
) =
  fzn_cumulatives(
    sber_values(start), [duration[i] * occurs(start[i]) | i in index_set(start)], array1d(resource), array1d(machine),
    bound, is_upper_bound, min_machine
  );
