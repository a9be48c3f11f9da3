include "sber.mzn";

predicate fzn_inverse(array [int] of var int: f, array [int] of var int: invf) =
  sber_inverse(f, sber_first(f), invf, sber_first(invf));
