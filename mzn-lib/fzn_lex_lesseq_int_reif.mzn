include "sber_sequences.mzn";

predicate fzn_lex_lesseq_int_reif(array [int] of var int: xs, array [int] of var int: ys, var bool: c) =
  c <-> sber_holds_lex(array1d(xs), array1d(ys), false);

predicate fzn_lex_lesseq_int_imp(array [int] of var int: xs, array [int] of var int: ys, var bool: c) =
  if sber_may_half_reify(c) then
    sber_lex_int([bool2int(c)] ++ array1d(xs), [1] ++ array1d(ys), false)
  else
    fzn_lex_lesseq_int_reif(xs, ys, c)
  endif;
