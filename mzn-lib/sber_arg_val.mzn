% The standard arg_val demands a match even where it is negated or implied. These more specific forms go before it.
include "arg_max.mzn";
include "sber.mzn";

function var $$E: sber_first_match(array [$$E] of var bool: matches) =
  let { constraint exists (matches) } in arg_max(matches);

function var $$E: arg_val(array [$$E] of var $$V: xs, $$V: value) =
  sber_first_match(array1d(index_set(xs), [x = value | x in xs]));
function var $$E: arg_val(array [$$E] of var opt $$V: xs, opt $$V: value) =
  sber_first_match(array1d(index_set(xs), [x = value | x in xs]));
function var $$E: arg_val(array [$$E] of $$V: xs, var $$V: value) =
  sber_first_match(array1d(index_set(xs), [x = value | x in xs]));
function var $$E: arg_val(array [$$E] of opt $$V: xs, var opt $$V: value) =
  sber_first_match(array1d(index_set(xs), [x = value | x in xs]));
function var $$E: arg_val(array [$$E] of var bool: xs, bool: value) =
  sber_first_match(array1d(index_set(xs), [x = value | x in xs]));
function var $$E: arg_val(array [$$E] of var opt bool: xs, opt bool: value) =
  sber_first_match(array1d(index_set(xs), [sber_rank(x) = sber_rank(value) | x in xs]));
function var $$E: arg_val(array [$$E] of bool: xs, var bool: value) =
  sber_first_match(array1d(index_set(xs), [x = value | x in xs]));
function var $$E: arg_val(array [$$E] of opt bool: xs, var opt bool: value) =
  sber_first_match(array1d(index_set(xs), [sber_rank(x) = sber_rank(value) | x in xs]));
function var $$E: arg_val(array [$$E] of var float: xs, float: value) =
  sber_first_match(array1d(index_set(xs), [x = value | x in xs]));
function var $$E: arg_val(array [$$E] of var opt float: xs, float: value) =
  sber_first_match(array1d(index_set(xs), [x = value | x in xs]));
function var $$E: arg_val(array [$$E] of float: xs, var float: value) =
  sber_first_match(array1d(index_set(xs), [x = value | x in xs]));
function var $$E: arg_val(array [$$E] of opt float: xs, var float: value) =
  sber_first_match(array1d(index_set(xs), [x = value | x in xs]));
