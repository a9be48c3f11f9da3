include "sber.mzn";

predicate fzn_bin_packing_load_opt(
  array [int] of var int: load, array [int] of var opt int: bin, array [int] of int: weight
) =
  forall (x in bin) (absent(x) \/ sber_value(x) in index_set(load)) /\
  forall (b in index_set(load)) (sum (i in index_set(bin)) (weight[i] * (bin[i] = b)) = load[b]);
