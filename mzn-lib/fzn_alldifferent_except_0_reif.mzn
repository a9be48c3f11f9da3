include "fzn_alldifferent_except.mzn";
include "fzn_alldifferent_except_reif.mzn";

predicate fzn_alldifferent_except_0_reif(array [int] of var int: vs, var bool: b) =
  b <-> fzn_alldifferent_except(vs, {0});

predicate fzn_alldifferent_except_0_imp(array [int] of var int: vs, var bool: b) =
  if sber_may_half_reify(b) then
    b -> fzn_alldifferent_except(vs, {0})
  else
    fzn_alldifferent_except_0_reif(vs, b)
  endif;
