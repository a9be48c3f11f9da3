include "sber_tasks.mzn";

predicate fzn_disjunctive_reif(array [int] of var int: start, array [int] of var int: duration, var bool: b) =
  b <-> sber_holds_apart(start, duration, [true | s in start], false);

predicate fzn_disjunctive_imp(array [int] of var int: start, array [int] of var int: duration, var bool: b) =
  if sber_may_half_reify(b) then
    sber_disjunctive_if(b, start, duration, [true | s in start], false)
  else
    fzn_disjunctive_reif(start, duration, b)
  endif;
