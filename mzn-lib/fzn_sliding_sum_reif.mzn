include "sber_sequences.mzn";

predicate fzn_sliding_sum_reif(int: low, int: up, int: window_size, array [int] of var int: xs, var bool: b) =
  b <-> sber_holds_windows(low, up, window_size, array1d(xs));

predicate fzn_sliding_sum_imp(int: low, int: up, int: window_size, array [int] of var int: xs, var bool: b) =
  if sber_may_half_reify(b) then
    b -> sber_holds_windows(low, up, window_size, array1d(xs))
  else
    fzn_sliding_sum_reif(low, up, window_size, xs, b)
  endif;
