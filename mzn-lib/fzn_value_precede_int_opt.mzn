include "sber.mzn";
include "value_precede.mzn";

predicate fzn_value_precede_int_opt(int: before, int: after, array [int] of var opt int: xs) =
  value_precede(before, after, [sber_or(x, max(before, after) + 1) | x in xs]);
