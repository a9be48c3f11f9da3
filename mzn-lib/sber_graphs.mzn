% What the graph globals mean, in forms that can be reified. `ns` and `es` keep the index sets of the model.
include "sber.mzn";

function int: sber_first_node(array [int] of var bool: ns) = if length(ns) = 0 then 1 else min(index_set(ns)) endif;

% Counting from 1.
function array [int] of int: sber_nodes(array [int] of int: ends, array [int] of var bool: ns) =
  let { int: shift = 1 - sber_first_node(ns) } in [n + shift | n in ends];

function var int: sber_weight(array [int] of int: w, array [int] of var bool: es) =
  sum (e in index_set(es)) (w[e] * es[e]);

predicate sber_has_node(array [int] of var bool: ns, var int: node) = exists (n in index_set(ns)) (node = n /\ ns[n]);

predicate sber_holds_graph(
  array [int] of int: from, array [int] of int: to, array [int] of var bool: ns, array [int] of var bool: es
) =
  forall (e in index_set(es)) (es[e] -> ns[from[e]] /\ ns[to[e]]);

% For each node, the least of its own start and one more than the label of a node that has a chosen edge to it.
% These equations have one solution, as the labels grow along every edge.
function array [int] of var int: sber_labels(
  array [int] of int: from, array [int] of int: to, array [int] of var bool: es, array [int] of var int: starts,
  int: most
) :: promise_total =
  let {
    array [index_set(starts)] of var 0..most: labels;
    constraint forall (n in index_set(starts)) (
      labels[n] = min([starts[n]] ++ [labels[from[e]] + 1 + most * not es[e] | e in index_set(es) where to[e] = n])
    );
  } in labels;

% Every chosen node can be reached from one of the roots.
predicate sber_holds_reach(
  array [int] of int: from, array [int] of int: to, array [int] of var bool: roots,
  array [int] of var bool: ns, array [int] of var bool: es
) =
  let {
    int: far = length(ns);
    array [int] of var int: steps = sber_labels(from, to, es, array1d(index_set(ns), [far * not r | r in roots]), far);
  } in
  sber_holds_graph(from, to, ns, es) /\ forall (n in index_set(ns)) (ns[n] -> steps[n] < far);

function array [int] of var bool: sber_first_true(array [int] of var bool: bs) =
  let { array [int] of var bool: seen = sber_seen(bs) } in [bs[i] /\ not seen[i - 1] | i in index_set(bs)];

predicate sber_holds_reachable(
  array [int] of int: from, array [int] of int: to, var int: root,
  array [int] of var bool: ns, array [int] of var bool: es
) =
  sber_has_node(ns, root) /\ sber_holds_reach(from, to, [root = n | n in index_set(ns)], ns, es);

predicate sber_holds_connected(
  array [int] of int: from, array [int] of int: to, array [int] of var bool: ns, array [int] of var bool: es
) =
  exists (ns) /\ sber_holds_reach(from ++ to, to ++ from, sber_first_true(array1d(ns)), ns, es ++ es);

% If any node reaches all others, then so does the last of those that no earlier node reaches.
predicate sber_holds_dconnected(
  array [int] of int: from, array [int] of int: to, array [int] of var bool: ns, array [int] of var bool: es
) =
  let {
    array [int] of int: own = array1d(index_set(ns), [length(ns) * (n - sber_first_node(ns)) | n in index_set(ns)]);
    array [int] of var int: labels = sber_labels(from, to, es, own, length(ns) * length(ns));
    array [int] of var bool: leading = [ns[n] /\ labels[n] = own[n] | n in index_set(ns)];
  } in
  exists (ns) /\ sber_holds_reach(from, to, reverse(sber_first_true(reverse(leading))), ns, es);

predicate sber_holds_dag(
  array [int] of int: from, array [int] of int: to, array [int] of var bool: ns, array [int] of var bool: es
) =
  sber_holds_graph(from, to, ns, es) /\ forall (depth in sber_depths(from, to, ns, es)) (depth < length(ns));

% For each node, the longest way to it; behind a cycle, the number of nodes.
function array [int] of var int: sber_depths(
  array [int] of int: from, array [int] of int: to, array [int] of var bool: ns, array [int] of var bool: es
) :: promise_total =
  let {
    array [index_set(ns)] of var 0..length(ns): depths;
    constraint forall (n in index_set(ns)) (
      depths[n] = min(length(ns), max([0] ++ [(depths[from[e]] + 1) * es[e] | e in index_set(es) where to[e] = n]))
    );
  } in depths;

predicate sber_holds_tree(
  array [int] of int: from, array [int] of int: to, array [int] of var bool: ns, array [int] of var bool: es
) =
  sum (ns) = sum (es) + 1 /\ sber_holds_connected(from, to, ns, es);

predicate sber_holds_dtree(
  array [int] of int: from, array [int] of int: to, var int: root,
  array [int] of var bool: ns, array [int] of var bool: es
) =
  sum (ns) = sum (es) + 1 /\ sber_holds_reachable(from, to, root, ns, es);

predicate sber_holds_path(
  array [int] of int: from, array [int] of int: to, var int: source, var int: sink,
  array [int] of var bool: ns, array [int] of var bool: es
) =
  sber_holds_tree(from, to, ns, es) /\
  forall (n in index_set(ns)) (
    sum (e in index_set(es) where from[e] = n \/ to[e] = n) (es[e]) + (source = n) + (sink = n) = 2 * ns[n]
  );

predicate sber_holds_dpath(
  array [int] of int: from, array [int] of int: to, var int: source, var int: sink,
  array [int] of var bool: ns, array [int] of var bool: es
) =
  sber_holds_dtree(from, to, source, ns, es) /\
  forall (n in index_set(ns)) (sum (e in index_set(es) where from[e] = n) (es[e]) + (sink = n) = ns[n]);
