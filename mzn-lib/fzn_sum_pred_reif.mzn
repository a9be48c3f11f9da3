include "sber.mzn";

predicate sber_holds_sum_pred(
  var int: idx, array [int] of set of int: sets, array [int] of int: coefficients, var int: total
) =
  array1d(index_set(sets), [sum (k in s) (coefficients[k]) | s in sets])[idx] :: maybe_partial = total;

predicate fzn_sum_pred_reif(
  var int: idx, array [int] of set of int: sets, array [int] of int: coefficients, var int: total, var bool: b
) =
  b <-> sber_holds_sum_pred(idx, sets, coefficients, total);
