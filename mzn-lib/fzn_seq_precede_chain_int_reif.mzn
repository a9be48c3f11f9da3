include "sber_sequences.mzn";

predicate fzn_seq_precede_chain_int_reif(array [int] of var int: xs, var bool: b) =
  b <-> sber_holds_no_leap(array1d(xs));

predicate fzn_seq_precede_chain_int_imp(array [int] of var int: xs, var bool: b) =
  if sber_may_half_reify(b) then
    b -> sber_holds_no_leap(array1d(xs))
  else
    fzn_seq_precede_chain_int_reif(xs, b)
  endif;
