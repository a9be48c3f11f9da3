include "seq_precede_chain.mzn";
include "sber.mzn";
include "value_precede.mzn";

% One running maximum over the ranks of the values, if those are distinct and their table is small.
predicate fzn_value_precede_chain_int(array [int] of int: order, array [int] of var int: xs) =
  let { array [int] of int: values = array1d(order) } in
  if length(xs) = 0 \/ length(values) < 2 then true
  elseif card(array2set(values)) < length(values) \/ exists (x in xs) (not has_bounds(x)) \/
         ub_array(xs) - lb_array(xs) > 10 * length(values) + 100 then
    forall (i in 2..length(values)) (value_precede(values[i - 1], values[i], xs))
  elseif values = [i | i in index_set(values)] /\ ub_array(xs) <= length(values) then
    sber_seq_precede_chain(xs)
  else
    let {
      set of int: range = lb_array(xs)..ub_array(xs);
      array [int] of int: ranks = array1d(range, [sum (i in index_set(values) where values[i] = v) (i) | v in range]);
    } in sber_seq_precede_chain([ranks[x] | x in xs])
  endif;
