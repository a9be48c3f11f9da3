include "nosets.mzn";
include "sber_sequences.mzn";

predicate sber_holds_value_precede_set(int: before, int: after, array [int] of var set of int: xs) =
  sber_holds_first(
    [sber_has(x, before) /\ not sber_has(x, after) | x in xs], [sber_has(x, after) /\ not sber_has(x, before) | x in xs]
  );

predicate fzn_value_precede_set_reif(int: before, int: after, array [int] of var set of int: xs, var bool: b) =
  b <-> sber_holds_value_precede_set(before, after, xs);

predicate fzn_value_precede_set_imp(int: before, int: after, array [int] of var set of int: xs, var bool: b) =
  if sber_may_half_reify(b) then
    b -> sber_holds_value_precede_set(before, after, xs)
  else
    fzn_value_precede_set_reif(before, after, xs, b)
  endif;
