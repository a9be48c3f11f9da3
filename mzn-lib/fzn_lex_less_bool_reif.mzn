include "sber_sequences.mzn";

predicate fzn_lex_less_bool_reif(array [int] of var bool: xs, array [int] of var bool: ys, var bool: c) =
  c <-> sber_holds_lex(array1d(xs), array1d(ys), true);

predicate fzn_lex_less_bool_imp(array [int] of var bool: xs, array [int] of var bool: ys, var bool: c) =
  if sber_may_half_reify(c) then
    sber_lex_bool([c] ++ array1d(xs), [true] ++ array1d(ys), true)
  else
    fzn_lex_less_bool_reif(xs, ys, c)
  endif;
