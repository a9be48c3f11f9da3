include "sber.mzn";
include "value_precede_chain.mzn";

predicate fzn_value_precede_chain_int_opt(array [int] of int: order, array [int] of var opt int: xs) =
  value_precede_chain(order, [sber_or(x, max([0] ++ array1d(order)) + 1) | x in xs]);
