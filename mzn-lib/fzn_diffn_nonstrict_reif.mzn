include "sber_tasks.mzn";

predicate fzn_diffn_nonstrict_reif(
  array [int] of var int: x, array [int] of var int: y, array [int] of var int: dx, array [int] of var int: dy,
  var bool: b
) =
  b <-> sber_holds_boxes(2, sber_pairs(x, y), sber_pairs(dx, dy), false);

predicate fzn_diffn_nonstrict_imp(
  array [int] of var int: x, array [int] of var int: y, array [int] of var int: dx, array [int] of var int: dy,
  var bool: b
) =
  if sber_may_half_reify(b) then
    b -> sber_holds_boxes(2, sber_pairs(x, y), sber_pairs(dx, dy), false)
  else
    fzn_diffn_nonstrict_reif(x, y, dx, dy, b)
  endif;
