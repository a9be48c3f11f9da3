include "sber.mzn";
include "fzn_global_cardinality_reif.mzn";

predicate fzn_global_cardinality_closed_reif(
  array [int] of var int: xs, array [int] of int: cover, array [int] of var int: count, var bool: b
) =
  b <-> forall (x in xs) (x in array2set(cover)) /\ sber_holds_global_cardinality(xs, cover, count);

function array [int] of var int: sber_counts(array [int] of var int: xs, array [int] of int: cover) :: promise_total =
  let {
    array [index_set(cover)] of var 0..length(xs): counts;
    constraint sber_holds_global_cardinality(xs, cover, counts);
  } in counts;

function array [int] of var int: sber_closed_counts(array [int] of var opt int: xs, array [int] of int: cover) =
  let {
    constraint forall (x in xs) (absent(x) \/ sber_value(x) in array2set(cover));
  } in sber_counts([sber_or(x, max([0] ++ cover) + 1) | x in xs], cover);

% The standard function forbids other values even where it is negated or implied.
% These more specific forms go before it. MiniZinc 2.6 would crash on one type variable for arrays of unlike dimensions.
function array [$$I] of var int: global_cardinality_closed(
  array [$X] of var $$E: xs, array [$$I] of $$F: cover
) = array1d(index_set(cover), sber_closed_counts(array1d(xs), array1d(cover)));
function array [$$I] of var int: global_cardinality_closed(
  array [$X] of var opt $$E: xs, array [$$I] of $$F: cover
) = array1d(index_set(cover), sber_closed_counts(array1d(xs), array1d(cover)));
function array [$$I, $$J] of var int: global_cardinality_closed(
  array [$X] of var $$E: xs, array [$$I, $$J] of $$F: cover
) = arrayXd(cover, sber_closed_counts(array1d(xs), array1d(cover)));
function array [$$I, $$J] of var int: global_cardinality_closed(
  array [$X] of var opt $$E: xs, array [$$I, $$J] of $$F: cover
) = arrayXd(cover, sber_closed_counts(array1d(xs), array1d(cover)));
function array [$$I, $$J, $$K] of var int: global_cardinality_closed(
  array [$X] of var $$E: xs, array [$$I, $$J, $$K] of $$F: cover
) = arrayXd(cover, sber_closed_counts(array1d(xs), array1d(cover)));
function array [$$I, $$J, $$K] of var int: global_cardinality_closed(
  array [$X] of var opt $$E: xs, array [$$I, $$J, $$K] of $$F: cover
) = arrayXd(cover, sber_closed_counts(array1d(xs), array1d(cover)));
function array [$$I, $$J, $$K, $$L] of var int: global_cardinality_closed(
  array [$X] of var $$E: xs, array [$$I, $$J, $$K, $$L] of $$F: cover
) = arrayXd(cover, sber_closed_counts(array1d(xs), array1d(cover)));
function array [$$I, $$J, $$K, $$L] of var int: global_cardinality_closed(
  array [$X] of var opt $$E: xs, array [$$I, $$J, $$K, $$L] of $$F: cover
) = arrayXd(cover, sber_closed_counts(array1d(xs), array1d(cover)));
function array [$$I, $$J, $$K, $$L, $$M] of var int: global_cardinality_closed(
  array [$X] of var $$E: xs, array [$$I, $$J, $$K, $$L, $$M] of $$F: cover
) = arrayXd(cover, sber_closed_counts(array1d(xs), array1d(cover)));
function array [$$I, $$J, $$K, $$L, $$M] of var int: global_cardinality_closed(
  array [$X] of var opt $$E: xs, array [$$I, $$J, $$K, $$L, $$M] of $$F: cover
) = arrayXd(cover, sber_closed_counts(array1d(xs), array1d(cover)));
function array [$$I, $$J, $$K, $$L, $$M, $$N] of var int: global_cardinality_closed(
  array [$X] of var $$E: xs, array [$$I, $$J, $$K, $$L, $$M, $$N] of $$F: cover
) = arrayXd(cover, sber_closed_counts(array1d(xs), array1d(cover)));
function array [$$I, $$J, $$K, $$L, $$M, $$N] of var int: global_cardinality_closed(
  array [$X] of var opt $$E: xs, array [$$I, $$J, $$K, $$L, $$M, $$N] of $$F: cover
) = arrayXd(cover, sber_closed_counts(array1d(xs), array1d(cover)));
