include "sber.mzn";

predicate fzn_alldifferent_except_reif(array [int] of var int: xs, set of int: except, var bool: b) =
  b <-> (forall (i, j in index_set(xs) where i < j) (xs[i] in except \/ xs[i] != xs[j]));

predicate fzn_alldifferent_except_imp(array [int] of var int: xs, set of int: except, var bool: b) =
  if not sber_may_half_reify(b) then
    fzn_alldifferent_except_reif(xs, except, b)
  elseif length(xs) > 8 /\ card(except) > 0 then
    sber_all_different_except([if b then x else min(except) endif | x in xs], except)
  else
    b -> forall (i, j in index_set(xs) where i < j) (xs[i] in except \/ xs[i] != xs[j])
  endif;
