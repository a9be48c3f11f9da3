include "fzn_alternative_reif.mzn";

predicate fzn_alternative(
  var opt int: span_start, var int: span_duration, array [int] of var opt int: start, array [int] of var int: duration
) =
  sber_holds_alternative(span_start, span_duration, start, duration);
