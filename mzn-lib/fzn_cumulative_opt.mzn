include "sber.mzn";

predicate fzn_cumulative_opt(
  array [int] of var opt int: start, array [int] of var int: duration, array [int] of var int: resource,
  var int: capacity
) =
  sber_cumulative(sber_values(start), duration, resource, sber_present(start), capacity);
