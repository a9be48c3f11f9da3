include "sber.mzn";

predicate fzn_bin_packing_opt(int: capacity, array [int] of var opt int: bin, array [int] of int: weight) =
  if length(bin) > 0 then
    forall (b in dom_array(sber_values(bin))) (sum (i in index_set(bin)) (weight[i] * (bin[i] = b)) <= capacity)
  endif;
