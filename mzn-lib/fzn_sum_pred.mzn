include "fzn_sum_pred_reif.mzn";

predicate fzn_sum_pred(
  var int: idx, array [int] of set of int: sets, array [int] of int: coefficients, var int: total
) =
  sber_holds_sum_pred(idx, sets, coefficients, total);
