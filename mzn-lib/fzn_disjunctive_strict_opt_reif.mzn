include "sber_tasks.mzn";

predicate fzn_disjunctive_strict_opt_reif(
  array [int] of var opt int: start, array [int] of var int: duration, var bool: b
) =
  b <-> sber_holds_apart(sber_values(start), duration, sber_present(start), true);

predicate fzn_disjunctive_strict_opt_imp(
  array [int] of var opt int: start, array [int] of var int: duration, var bool: b
) =
  if sber_may_half_reify(b) then
    sber_disjunctive_if(b, sber_values(start), duration, sber_present(start), true)
  else
    fzn_disjunctive_strict_opt_reif(start, duration, b)
  endif;
