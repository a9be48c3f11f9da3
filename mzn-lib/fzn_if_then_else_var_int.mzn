include "sber.mzn";

% An element, which bounds the result before the conditions are known.
predicate fzn_if_then_else_var_int(array [int] of var bool: c, array [int] of var int: x, var int: y) =
  let {
    array [int] of var bool: conditions = array1d(c);
    array [int] of var int: results = array1d(x);
  } in
  if length(c) = 2 then
    array_var_int_element(2 - bool2int(conditions[1]), results, y)
  else
    array_var_int_element(sber_branch_taken(conditions), results, y)
  endif;
