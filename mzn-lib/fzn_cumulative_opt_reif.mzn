include "sber_tasks.mzn";

predicate fzn_cumulative_opt_reif(
  array [int] of var opt int: start, array [int] of var int: duration, array [int] of var int: resource,
  var int: capacity, var bool: bb
) =
  bb <-> sber_holds_tasks(sber_values(start), duration, resource, sber_present(start), capacity);

predicate fzn_cumulative_opt_imp(
  array [int] of var opt int: start, array [int] of var int: duration, array [int] of var int: resource,
  var int: capacity, var bool: bb
) =
  if sber_may_half_reify(bb) then
    sber_cumulative_if(bb, sber_values(start), duration, resource, sber_present(start), capacity)
  else
    fzn_cumulative_opt_reif(start, duration, resource, capacity, bb)
  endif;
