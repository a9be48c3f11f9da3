include "sber.mzn";

predicate sber_holds_span(
  var opt int: span_start, var int: span_duration, array [int] of var opt int: start, array [int] of var int: duration
) =
  let {
    var int: first = sber_value(span_start);
    array [int] of var bool: present = sber_present(start);
    array [int] of var int: starts = sber_values(start);
    array [int] of var int: ends = [sber_value(start[i]) + duration[i] | i in index_set(start)];
  } in
  (occurs(span_start) <-> exists (present)) /\
  (absent(span_start) -> span_duration = 0) /\
  forall (i in index_set(starts)) (present[i] -> first <= starts[i] /\ ends[i] <= first + span_duration) /\
  (occurs(span_start) -> exists (i in index_set(starts)) (present[i] /\ starts[i] <= first)) /\
  (occurs(span_start) -> exists (i in index_set(starts)) (present[i] /\ ends[i] >= first + span_duration));

predicate fzn_span_reif(
  var opt int: span_start, var int: span_duration, array [int] of var opt int: start, array [int] of var int: duration,
  var bool: b
) =
  b <-> sber_holds_span(span_start, span_duration, start, duration);
