% What the scheduling and packing globals mean, in forms that can be reified.
include "sber.mzn";

% The load is highest at the start of some task.
predicate sber_holds_tasks(
  array [int] of var int: starts, array [int] of var int: durations, array [int] of var int: demands,
  array [int] of var bool: present, var int: capacity
) =
  let {
    array [int] of var int: s = array1d(starts);
    array [int] of var int: d = array1d(durations);
    array [int] of var int: r = array1d(demands);
  } in
  forall (j in index_set(s)) (
    sum (i in index_set(s)) (r[i] * (present[i] /\ s[i] <= s[j] /\ s[j] < s[i] + d[i])) <= capacity
  );

% Durations and demands are never negative: the standard library asserts that.
predicate sber_cumulative_if(
  var bool: b, array [int] of var int: starts, array [int] of var int: durations, array [int] of var int: demands,
  array [int] of var bool: present, var int: capacity
) =
  (b -> capacity >= 0) /\ sber_cumulative(starts, durations, demands, [b /\ p | p in present], max(capacity, 0));

predicate sber_holds_apart(
  array [int] of var int: starts, array [int] of var int: durations, array [int] of var bool: present, bool: strict
) =
  let {
    array [int] of var int: s = array1d(starts);
    array [int] of var int: d = array1d(durations);
    array [int] of var bool: active = [present[i] /\ (strict \/ d[i] != 0) | i in index_set(s)];
  } in
  forall (length in d) (length >= 0) /\
  forall (i, j in index_set(s) where i < j) (active[i] /\ active[j] -> s[i] + d[i] <= s[j] \/ s[j] + d[j] <= s[i]);

predicate sber_disjunctive_if(
  var bool: b, array [int] of var int: starts, array [int] of var int: durations, array [int] of var bool: present,
  bool: strict
) =
  forall (d in durations) (b -> d >= 0) /\
  sber_disjunctive(starts, [max(d, 0) | d in durations], [b /\ p | p in present], strict);

% The arrays list one box after another.
predicate sber_holds_boxes(
  int: dimensions, array [int] of var int: origins, array [int] of var int: sizes, bool: strict
) =
  forall (one, other in 0..length(origins) div dimensions - 1 where one < other) (
    exists (axis in 1..dimensions) (
      let { int: i = one * dimensions + axis; int: j = other * dimensions + axis } in
      origins[i] + sizes[i] <= origins[j] \/ origins[j] + sizes[j] <= origins[i] \/
      if strict then false else sizes[i] = 0 \/ sizes[j] = 0 endif
    )
  );

function array [int] of var int: sber_pairs(array [int] of var int: xs, array [int] of var int: ys) =
  [if first then xs[i] else ys[i] endif | i in index_set(xs), first in [true, false]];
