include "sber.mzn";

predicate sber_holds_writes(
  array [int] of var int: I, array [int] of var int: P, array [int] of var int: V, array [int] of var int: O
) =
  forall (k in index_set(P)) (O[P[k]] :: maybe_partial = V[k]) /\
  forall (i in index_set(I)) (O[i] = I[i] \/ exists (p in P) (p = i));

predicate fzn_writes_reif(
  array [int] of var int: I, array [int] of var int: P, array [int] of var int: V, array [int] of var int: O,
  var bool: b
) =
  b <-> sber_holds_writes(I, P, V, O);

function array [$$X] of var $$T: sber_written(
  array [$$X] of var $$T: I, array [$$Y] of var $$X: P, array [$$Y] of var $$T: V
) =
  let {
    constraint assert(index_set(P) = index_set(V), "writes: the positions and the values must have the same index set");
    any: O = array1d(index_set(I), [
      (array1d(V) ++ [I[i]])[sber_branch_taken([p = i | p in P] ++ [true])] | i in index_set(I)
    ]);
    constraint forall (k in index_set(P)) (O[P[k]] :: maybe_partial = V[k]);
  } in O;

% From 2.9 on, the standard function forbids writes that clash or miss the array even where it is negated or implied.
% These more specific forms go before it.
function array [$$X] of var $$T: writes(array [$$X] of $$T: I, array [$$Y] of var $$X: P, array [$$Y] of var $$T: V) =
  sber_written(I, P, V);
function array [$$X] of var $$T: writes(array [$$X] of var $$T: I, array [$$Y] of $$X: P, array [$$Y] of var $$T: V) =
  sber_written(I, P, V);
function array [$$X] of var $$T: writes(array [$$X] of var $$T: I, array [$$Y] of var $$X: P, array [$$Y] of $$T: V) =
  sber_written(I, P, V);
