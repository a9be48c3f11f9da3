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
  let {
    var min(1, length(xs))..length(xs): count :: is_defined_var;
    constraint sber_nvalue(count, xs) :: defines_var(count);
  } in count;

% Before 2.7.3, the standard function cannot be negated or reified. These more specific forms go before it.
function var int: nvalue(array [int] of var $$E: xs) = sber_count_values(array1d(xs));
function var int: nvalue(array [int, int] of var $$E: xs) = sber_count_values(array1d(xs));
function var int: nvalue(array [int, int, int] of var $$E: xs) = sber_count_values(array1d(xs));
function var int: nvalue(array [int, int, int, int] of var $$E: xs) = sber_count_values(array1d(xs));
function var int: nvalue(array [int, int, int, int, int] of var $$E: xs) = sber_count_values(array1d(xs));
function var int: nvalue(array [int, int, int, int, int, int] of var $$E: xs) = sber_count_values(array1d(xs));
