include "sber.mzn";

predicate sber_holds_alternative(
  var opt int: span_start, var int: span_duration, array [int] of var opt int: start, array [int] of var int: duration
) =
  let {
    array [int] of var bool: present = sber_present(start);
    array [int] of var int: starts = sber_values(start);
    array [int] of var int: lengths = array1d(duration);
  } in
  sum (present) = occurs(span_start) /\
  forall (i in index_set(present)) (present[i] -> sber_value(span_start) = starts[i]) /\
  if forall (d in lengths) (lb(d) = ub(d)) then
    span_duration = sum (i in index_set(present)) (lb(lengths[i]) * present[i]) /\
    % The sum alone does not show that the duration is at least that of the shortest task which is left.
    forall (d in {lb(own) | own in lengths}) (
      span_duration >= d \/ absent(span_start) \/ exists (i in index_set(present) where lb(lengths[i]) < d) (present[i])
    )
  else
    (absent(span_start) -> span_duration = 0) /\
    forall (i in index_set(present)) (present[i] -> span_duration = lengths[i])
  endif;

predicate fzn_alternative_reif(
  var opt int: span_start, var int: span_duration, array [int] of var opt int: start, array [int] of var int: duration,
  var bool: b
) =
  b <-> sber_holds_alternative(span_start, span_duration, start, duration);
