include "sber.mzn";

predicate fzn_strictly_increasing_int_opt(array [int] of var opt int: xs) =
  let {
    array [int] of var bool: present = sber_present(xs);
    array [int] of var bool: seen = sber_seen(present);
    array [int] of var int: values = sber_values(xs);
    array [int] of var int: latest = sber_latest(present, values);
  } in forall (i in index_set(values)) (present[i] /\ seen[i - 1] -> latest[i - 1] < values[i]);

% From 0 on: the last value that is present among the first so many.
function array [int] of var int: sber_latest(array [int] of var bool: present, array [int] of var int: values)
  :: promise_total =
  let {
    array [0..length(values)] of var int: latest;
    constraint latest[0] = 0;
    constraint forall (i in index_set(values)) (latest[i] = if present[i] then values[i] else latest[i - 1] endif);
  } in latest;
