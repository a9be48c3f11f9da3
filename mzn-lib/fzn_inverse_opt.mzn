include "sber.mzn";
include "all_different.mzn";

predicate fzn_inverse_opt(array [int] of var opt int: f, array [int] of var opt int: invf) =
  sber_holds_answered(f, invf) /\ sber_holds_answered(invf, f);

predicate sber_holds_answered(array [int] of var opt int: f, array [int] of var opt int: invf) =
  let {
    int: none = min(index_set(f) union {0}) - 1;
    array [int] of var int: answers = array1d(index_set(invf), [sber_or(x, none) | x in invf]);
  } in
  forall (i in index_set(f)) (
    absent(f[i]) \/ if length(invf) > 0 then answers[sber_value(f[i])] :: maybe_partial = i else false endif
  );
