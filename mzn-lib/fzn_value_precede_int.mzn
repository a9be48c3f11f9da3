include "sber.mzn";

predicate fzn_value_precede_int(int: before, int: after, array [int] of var int: xs) =
  sber_value_precede(before, after, xs);
