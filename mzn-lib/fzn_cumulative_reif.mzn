include "sber_tasks.mzn";

predicate fzn_cumulative_reif(
  array [int] of var int: start, array [int] of var int: duration, array [int] of var int: resource, var int: capacity,
  var bool: bb
) =
  bb <-> sber_holds_tasks(start, duration, resource, [true | s in start], capacity);

predicate fzn_cumulative_imp(
  array [int] of var int: start, array [int] of var int: duration, array [int] of var int: resource, var int: capacity,
  var bool: bb
) =
  if sber_may_half_reify(bb) then
    sber_cumulative_if(bb, start, duration, resource, [true | s in start], capacity)
  else
    fzn_cumulative_reif(start, duration, resource, capacity, bb)
  endif;
