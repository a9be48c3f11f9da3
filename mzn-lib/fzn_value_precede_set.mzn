include "nosets.mzn";
include "sber_sequences.mzn";

predicate fzn_value_precede_set(int: before, int: after, array [int] of var set of int: xs) =
  sber_holds_first(
    [sber_has(x, before) /\ not sber_has(x, after) | x in xs], [sber_has(x, after) /\ not sber_has(x, before) | x in xs]
  );
