% What the globals on sequences mean, in forms that can be reified. Arrays start at 1.
include "sber.mzn";

predicate sber_holds_lex(array [int] of var int: xs, array [int] of var int: ys, bool: strict) =
  let {
    int: n = min(length(xs), length(ys));
    array [int] of var bool: below = sber_seen([xs[i] < ys[i] | i in 1..n]);
  } in
  forall (i in 1..n) (below[i - 1] \/ xs[i] <= ys[i]) /\ (below[n] \/ length(xs) + strict <= length(ys));

% Whenever one of `later` is true, so is one of `earlier` before it.
predicate sber_holds_first(array [int] of var bool: earlier, array [int] of var bool: later) =
  let { array [int] of var bool: seen = sber_seen(earlier) } in
  forall (i in index_set(later)) (later[i] -> seen[i - 1]);

% None lies more than one above zero and all before it.
predicate sber_holds_no_leap(array [int] of var int: xs) =
  let { array [int] of var int: highest = sber_running_maxima(xs) } in
  forall (i in index_set(xs)) (xs[i] <= highest[i - 1] + 1);

function array [int] of var int: sber_running_maxima(array [int] of var int: xs) :: promise_total =
  let {
    array [0..length(xs)] of var int: highest;
    constraint highest[0] = 0 /\ forall (i in index_set(xs)) (highest[i] = max(highest[i - 1], xs[i]));
  } in highest;

% One linear for each window, so that the solver chooses the partial sums.
predicate sber_holds_windows(int: low, int: up, int: size, array [int] of var int: xs) =
  forall (first in 1..length(xs) - size + 1) (
    let { var int: total = sum (i in first..first + size - 1) (xs[i]) } in low <= total /\ total <= up
  );
