include "sber.mzn";

predicate sber_holds_inverse_in_range(array [int] of var int: xs, array [int] of var int: ys) =
  if length(xs) > 0 /\ length(ys) > 0 then
    forall (i in index_set(xs)) (xs[i] in index_set(ys) -> ys[xs[i]] :: maybe_partial = i) /\
    forall (j in index_set(ys)) (ys[j] in index_set(xs) -> xs[ys[j]] :: maybe_partial = j)
  endif;

predicate fzn_inverse_in_range_reif(array [int] of var int: xs, array [int] of var int: ys, var bool: b) =
  b <-> sber_holds_inverse_in_range(xs, ys);
