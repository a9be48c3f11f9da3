include "sber.mzn";

predicate fzn_disjunctive_opt(array [int] of var opt int: start, array [int] of var int: duration) =
  sber_disjunctive(sber_values(start), duration, sber_present(start), false);
