include "sber_sequences.mzn";

predicate fzn_value_precede_int_reif(int: before, int: after, array [int] of var int: xs, var bool: b) =
  b <-> sber_holds_first([x = before | x in xs], [x = after | x in xs]);

predicate fzn_value_precede_int_imp(int: before, int: after, array [int] of var int: xs, var bool: b) =
  if sber_may_half_reify(b) then
    b -> sber_holds_first([x = before | x in xs], [x = after | x in xs])
  else
    fzn_value_precede_int_reif(before, after, xs, b)
  endif;
