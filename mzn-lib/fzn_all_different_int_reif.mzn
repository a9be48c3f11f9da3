include "sber.mzn";

predicate fzn_all_different_int_reif(array [int] of var int: xs, var bool: b) =
  b <-> (forall (i, j in index_set(xs) where i < j) (xs[i] != xs[j]));

% While b is false, values out of reach stand in for the variables.
predicate fzn_all_different_int_imp(array [int] of var int: xs, var bool: b) =
  if not sber_may_half_reify(b) then
    fzn_all_different_int_reif(xs, b)
  elseif length(xs) > 8 /\ forall (x in xs) (has_bounds(x)) then
    sber_all_different([if b then xs[i] else ub_array(xs) + 1 + i - sber_first(xs) endif | i in index_set(xs)])
  else
    b -> forall (i, j in index_set(xs) where i < j) (xs[i] != xs[j])
  endif;
