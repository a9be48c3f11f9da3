include "sber_tasks.mzn";

predicate fzn_disjunctive_strict_reif(array [int] of var int: start, array [int] of var int: duration, var bool: b) =
  b <-> sber_holds_apart(start, duration, [true | s in start], true);

predicate fzn_disjunctive_strict_imp(array [int] of var int: start, array [int] of var int: duration, var bool: b) =
  sber_disjunctive_if(b, start, duration, [true | s in start], true);
