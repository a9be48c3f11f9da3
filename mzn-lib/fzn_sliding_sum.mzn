include "sber_sequences.mzn";

predicate fzn_sliding_sum(int: low, int: up, int: window_size, array [int] of var int: xs) =
  sber_holds_windows(low, up, window_size, array1d(xs));
