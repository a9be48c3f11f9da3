% The runs of automata and decision diagrams, as total functions of the word, for the reified globals.
include "sber.mzn";

% From 0 on: the state after so many symbols. It is 0 once a symbol is rejected or lies outside the alphabet.
function array [int] of var int: sber_states(
  array [int] of var int: xs, set of int: symbols, array [int] of int: transitions, int: start
) :: promise_total =
  let {
    array [int] of var int: word = array1d(xs);
    int: states = length(transitions) div card(symbols);
    set of int: columns = min(symbols) - 1..max(symbols) + 1;
    array [0..states, columns] of int: table = array2d(0..states, columns, [
      if q > 0 /\ s in symbols then transitions[(q - 1) * card(symbols) + s - min(symbols) + 1] else 0 endif
      | q in 0..states, s in columns
    ]);
    array [0..length(word)] of var 0..states: state;
    constraint state[0] = start;
    constraint forall (i in index_set(word)) (state[i] = table[state[i - 1], sber_within(word[i], columns)]);
  } in state;

predicate sber_holds_nfa(
  array [int] of var int: xs, int: states, set of int: symbols, array [int] of set of int: transitions, int: start,
  set of int: accepting
) =
  let { array [int] of var bool: reached = sber_states_reached(xs, states, symbols, transitions, start) } in
  exists (q in accepting) (reached[q]);

function array [int] of var bool: sber_states_reached(
  array [int] of var int: xs, int: states, set of int: symbols, array [int] of set of int: transitions, int: start
) :: promise_total =
  let {
    array [int] of var int: word = array1d(xs);
    array [1..states, 1..states] of set of int: leads = array2d(1..states, 1..states, [
      {s | s in symbols where q in transitions[(p - 1) * card(symbols) + s - min(symbols) + 1]} | p, q in 1..states
    ]);
    array [0..length(word), 1..states] of var bool: reached;
    constraint forall (q in 1..states) (reached[0, q] = (q = start));
    constraint forall (i in index_set(word), q in 1..states) (
      reached[i, q] <-> exists (p in 1..states where leads[p, q] != {}) (reached[i - 1, p] /\ word[i] in leads[p, q])
    );
  } in [reached[length(word), q] | q in 1..states];

% For each edge of a diagram, whether the word leads from the root along it.
function array [int] of var bool: sber_edges_taken(
  array [int] of var int: xs, array [int] of int: level, array [int] of int: from, array [int] of set of int: label,
  array [int] of int: to
) :: promise_total =
  let {
    array [int] of var int: word = array1d(xs);
    array [index_set(from)] of var bool: taken;
    array [int] of var bool: reached =
      [n = 1 \/ exists (e in index_set(to) where to[e] = n) (taken[e]) | n in index_set(level)];
    constraint forall (e in index_set(from)) (taken[e] <-> reached[from[e]] /\ word[level[from[e]]] in label[e]);
  } in taken;
