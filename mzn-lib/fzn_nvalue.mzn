include "sber.mzn";

predicate fzn_nvalue(var int: n, array [int] of var int: xs) =
  sber_nvalue(n, xs);
