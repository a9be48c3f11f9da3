include "sber_tasks.mzn";

predicate fzn_disjunctive_strict_reif(array [int] of var int: start, array [int] of var int: duration, var bool: b) =
  b <-> sber_holds_apart(start, duration, [true | s in start], true);

predicate fzn_disjunctive_strict_imp(array [int] of var int: start, array [int] of var int: duration, var bool: b) =
  if sber_may_half_reify(b) then
    sber_disjunctive_if(b, start, duration, [true | s in start], true)
  else
    fzn_disjunctive_strict_reif(start, duration, b)
  endif;
