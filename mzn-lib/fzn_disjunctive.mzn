include "sber.mzn";

predicate fzn_disjunctive(array [int] of var int: start, array [int] of var int: duration) =
  sber_disjunctive(start, duration, [true | s in start], false);
