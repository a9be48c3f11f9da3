include "sber_tasks.mzn";

predicate sber_holds_diffn_nonstrict_k(array [int, int] of var int: box_posn, array [int, int] of var int: box_size) =
  if length(box_posn) = 0 then card(index_set_1of2(box_posn)) <= 1 else
    sber_holds_boxes(card(index_set_2of2(box_posn)), array1d(box_posn), array1d(box_size), false)
  endif;

predicate fzn_diffn_nonstrict_k_reif(
  array [int, int] of var int: box_posn, array [int, int] of var int: box_size, var bool: b
) =
  b <-> sber_holds_diffn_nonstrict_k(box_posn, box_size);

predicate fzn_diffn_nonstrict_k_imp(
  array [int, int] of var int: box_posn, array [int, int] of var int: box_size, var bool: b
) =
  if sber_may_half_reify(b) then
    b -> sber_holds_diffn_nonstrict_k(box_posn, box_size)
  else
    fzn_diffn_nonstrict_k_reif(box_posn, box_size, b)
  endif;
