include "sber.mzn";

predicate fzn_nvalue_reif(var int: n, array [int] of var int: xs, var bool: b) =
  b <-> (n = sber_count_values(xs));

predicate fzn_nvalue_imp(var int: n, array [int] of var int: xs, var bool: b) =
  if sber_may_half_reify(b) then
    b -> (n = sber_count_values(xs))
  else
    fzn_nvalue_reif(n, xs, b)
  endif;

function var int: sber_count_values(array [int] of var int: xs) :: promise_total =
  let { var 0..length(xs): count; constraint sber_nvalue(count, xs) } in count;
