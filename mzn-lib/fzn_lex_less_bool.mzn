include "sber.mzn";

predicate fzn_lex_less_bool(array [int] of var bool: xs, array [int] of var bool: ys) =
  sber_lex_bool(xs, ys, true);
