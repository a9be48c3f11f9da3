include "sber.mzn";

predicate fzn_table_int_reif(array [int] of var int: xs, array [int, int] of int: tuples, var bool: b) =
  b <-> (exists (row in index_set_1of2(tuples)) (forall (i in index_set(xs)) (xs[i] = tuples[row, i])));

% While b is false, the first row stands in for the variables.
predicate fzn_table_int_imp(array [int] of var int: xs, array [int, int] of int: tuples, var bool: b) =
  if not sber_may_half_reify(b) then
    fzn_table_int_reif(xs, tuples, b)
  elseif length(tuples) = 0 then b -> card(index_set_1of2(tuples)) > 0 else
    let { int: row = min(index_set_1of2(tuples)) } in
    sber_table_int([if b then xs[i] else tuples[row, i] endif | i in index_set(xs)], array1d(tuples))
  endif;
