include "sber.mzn";

predicate fzn_alldifferent_except_0(array [int] of var int: vs) =
  sber_all_different_except(vs, {0});
