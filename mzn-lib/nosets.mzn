% A set variable becomes a Boolean for each element, from which MiniZinc rebuilds it for the output.
% This stands in for the standard file, whose order of sets and whose set_search are not right.
include "sber.mzn";

function set of int: sber_set_of(array [int] of bool: bits) :: promise_total = {i | i in index_set(bits) where bits[i]};
function var set of int: sber_set_of(array [int] of var bool: bits) :: output_only;

function set of int: sber_hull(set of int: s) = if s = {} then 1..0 else min(s)..max(s) endif;

% The compiler makes a call with the same arguments only once, so all users of a set share its Booleans.
function array [int] of var bool: sber_bits(var set of int: s) :: promise_total =
  let { set of int: range = sber_hull(ub(s)) } in
  if is_fixed(s) then array1d(range, [i in fix(s) | i in range]) else
    let {
      array [int] of var bool: bits = array1d(range, [sber_new_bit(s, i) | i in range]);
      constraint sber_show_from(s, bits);
    } in bits
  endif;

% Older compilers would rebuild all the sets of an array to print each one, so for them the solver prints the sets.
predicate sber_show_from(var set of int: s, array [int] of var bool: bits) :: promise_total =
  if sber_is_recent() then (s = sber_set_of(bits)) :: is_reverse_map
  else sber_set_booleans(s, if length(bits) = 0 then 0 else min(index_set(bits)) endif, array1d(bits)) endif;

function var bool: sber_new_bit(var set of int: s, int: i) :: promise_total =
  if i in ub(s) then let { var bool: bit } in bit else false endif;

% For each of the elements, whether the set has it.
function array [int] of var bool: sber_members(var set of int: s, set of int: elements) =
  if is_fixed(s) then [i in fix(s) | i in elements] else
    let { array [int] of var bool: bits = sber_bits(s) } in
    [if i in index_set(bits) then bits[i] else false endif | i in elements]
  endif;

% The standard file's own functions, which a model may call.
function array [int] of var bool: set2bools(var set of int: x) = sber_bits(x);
function array [int] of bool: set2bools(set of int: x) = set2bools(x, x);
function array [int] of var bool: set2bools(var set of int: x, set of int: ubx) =
  array1d(sber_hull(ubx), [i in ubx /\ sber_members(x, {i})[1] | i in sber_hull(ubx)]);
function array [int] of bool: set2bools(set of int: x, set of int: ubx) =
  array1d(sber_hull(ubx), [i in x | i in sber_hull(ubx)]);
function var bool: set2bools_bit(var set of int: x, int: i) = sber_members(x, {i})[1];
function array [int] of var bool: setarray2bools(array [int] of var set of int: x) =
  [bit | s in x, bit in sber_bits(s)];
function set of int: reverse_map_ab2si(array [int] of bool: b) = sber_set_of(b);
function var set of int: reverse_map_ab2si(array [int] of var bool: b) :: output_only;

predicate sber_has(var set of int: s, var int: x) =
  if is_fixed(s) then x in fix(s)
  elseif is_fixed(x) then sber_members(s, {fix(x)})[1]
  elseif ub(s) = {} then false
  else sber_bits(s)[x] :: maybe_partial endif;

predicate sber_is_same(var set of int: s, var set of int: t) =
  let {
    array [int] of var bool: in_s = sber_members(s, ub(s) union ub(t));
    array [int] of var bool: in_t = sber_members(t, ub(s) union ub(t));
  } in forall (i in index_set(in_s)) (in_s[i] = in_t[i]);

predicate sber_is_subset(var set of int: s, var set of int: t) =
  let {
    array [int] of var bool: in_s = sber_members(s, ub(s));
    array [int] of var bool: in_t = sber_members(t, ub(s));
  } in forall (i in index_set(in_s)) (in_s[i] -> in_t[i]);

% Sets are ordered as their sorted lists. Where two first differ, s must have ended, or else t must go on.
predicate sber_is_at_most(var set of int: s, var set of int: t) =
  let {
    array [int] of var bool: in_s = sber_members(s, ub(s) union ub(t));
    array [int] of var bool: in_t = sber_members(t, ub(s) union ub(t));
    int: n = length(in_s);
    array [int] of var bool: differed = sber_seen([in_s[i] != in_t[i] | i in 1..n]);
    array [int] of var bool: s_in_last = sber_seen([in_s[n + 1 - i] | i in 1..n]);
    array [int] of var bool: t_in_last = sber_seen([in_t[n + 1 - i] | i in 1..n]);
  } in
  forall (i in 1..n) (
    (differed[i - 1] \/ not in_s[i] \/ in_t[i] \/ t_in_last[n - i]) /\
    (differed[i - 1] \/ in_s[i] \/ not in_t[i] \/ not s_in_last[n - i])
  );

predicate set_in(var int: x, var set of int: s) = sber_has(s, x);
predicate set_eq(var set of int: s, var set of int: t) = sber_is_same(s, t);
predicate set_ne(var set of int: s, var set of int: t) = not sber_is_same(s, t);
predicate set_le(var set of int: s, var set of int: t) = sber_is_at_most(s, t);
predicate set_lt(var set of int: s, var set of int: t) = not sber_is_at_most(t, s);
predicate set_subset(var set of int: s, var set of int: t) = sber_is_subset(s, t);
predicate set_superset(var set of int: s, var set of int: t) = sber_is_subset(t, s);

predicate set_in_reif(var int: x, var set of int: s, var bool: b) = b <-> sber_has(s, x);
predicate set_eq_reif(var set of int: s, var set of int: t, var bool: b) = b <-> sber_is_same(s, t);
predicate set_ne_reif(var set of int: s, var set of int: t, var bool: b) = b <-> not sber_is_same(s, t);
predicate set_le_reif(var set of int: s, var set of int: t, var bool: b) = b <-> sber_is_at_most(s, t);
predicate set_lt_reif(var set of int: s, var set of int: t, var bool: b) = b <-> not sber_is_at_most(t, s);
predicate set_subset_reif(var set of int: s, var set of int: t, var bool: b) = b <-> sber_is_subset(s, t);
predicate set_superset_reif(var set of int: s, var set of int: t, var bool: b) = b <-> sber_is_subset(t, s);

predicate set_in_imp(var int: x, var set of int: s, var bool: b) =
  if sber_may_half_reify(b) then b -> sber_has(s, x) else set_in_reif(x, s, b) endif;
predicate set_eq_imp(var set of int: s, var set of int: t, var bool: b) =
  if sber_may_half_reify(b) then b -> sber_is_same(s, t) else set_eq_reif(s, t, b) endif;
predicate set_ne_imp(var set of int: s, var set of int: t, var bool: b) =
  if sber_may_half_reify(b) then b -> not sber_is_same(s, t) else set_ne_reif(s, t, b) endif;
predicate set_le_imp(var set of int: s, var set of int: t, var bool: b) =
  if sber_may_half_reify(b) then b -> sber_is_at_most(s, t) else set_le_reif(s, t, b) endif;
predicate set_lt_imp(var set of int: s, var set of int: t, var bool: b) =
  if sber_may_half_reify(b) then b -> not sber_is_at_most(t, s) else set_lt_reif(s, t, b) endif;
predicate set_subset_imp(var set of int: s, var set of int: t, var bool: b) =
  if sber_may_half_reify(b) then b -> sber_is_subset(s, t) else set_subset_reif(s, t, b) endif;
predicate set_superset_imp(var set of int: s, var set of int: t, var bool: b) =
  if sber_may_half_reify(b) then b -> sber_is_subset(t, s) else set_superset_reif(s, t, b) endif;

predicate set_card(var set of int: s, var int: x) = bool_lin_eq([1 | i in ub(s)], sber_members(s, ub(s)), x);

% The set that has each of the elements exactly when its Boolean is true.
function var set of int: sber_set_with(set of int: elements, array [int] of var bool: members) :: promise_total =
  if elements = {} then {} else
    let {
      var set of elements: s;
      array [int] of var bool: bits = sber_members(s, elements);
      constraint forall (i in index_set(bits)) (bits[i] = members[i]);
    } in s
  endif;

% These are functions, as in the standard file. As predicates, MiniZinc 2.10 would drop one whose result is fixed.
function var set of int: set_intersect(var set of int: x, var set of int: y) :: promise_total =
  let {
    set of int: elements = ub(x) intersect ub(y);
    array [int] of var bool: in_x = sber_members(x, elements);
    array [int] of var bool: in_y = sber_members(y, elements);
  } in sber_set_with(elements, [in_x[i] /\ in_y[i] | i in index_set(in_x)]);

function var set of int: set_union(var set of int: x, var set of int: y) :: promise_total =
  let {
    set of int: elements = ub(x) union ub(y);
    array [int] of var bool: in_x = sber_members(x, elements);
    array [int] of var bool: in_y = sber_members(y, elements);
  } in sber_set_with(elements, [in_x[i] \/ in_y[i] | i in index_set(in_x)]);

function var set of int: set_diff(var set of int: x, var set of int: y) :: promise_total =
  let {
    array [int] of var bool: in_x = sber_members(x, ub(x));
    array [int] of var bool: in_y = sber_members(y, ub(x));
  } in sber_set_with(ub(x), [in_x[i] /\ not in_y[i] | i in index_set(in_x)]);

function var set of int: set_symdiff(var set of int: x, var set of int: y) :: promise_total =
  let {
    set of int: elements = ub(x) union ub(y);
    array [int] of var bool: in_x = sber_members(x, elements);
    array [int] of var bool: in_y = sber_members(y, elements);
  } in sber_set_with(elements, [in_x[i] != in_y[i] | i in index_set(in_x)]);

predicate array_var_set_element(var int: idx, array [int] of var set of int: xs, var set of int: y) =
  idx in index_set(xs) /\
  forall (i in array_union([ub(x) | x in xs]) union ub(y)) (sber_has(y, i) = [sber_has(x, i) | x in xs][idx]);

predicate array_set_element(var int: idx, array [int] of set of int: xs, var set of int: y) =
  idx in index_set(xs) /\ forall (i in array_union(xs) union ub(y)) (sber_has(y, i) = [i in x | x in xs][idx]);

% For each Boolean, the number of its set and its element.
annotation sber_set_search(
  array [int] of var bool: bits, array [int] of int: sets, array [int] of int: elements, ann: select, ann: choice
);

function ann: set_search(array [int] of var set of $$E: x, ann: select, ann: choice, ann: explore) =
  sber_set_search(
    [sber_has(s, i) | s in x, i in ub(s)], [k | k in index_set(x), i in ub(x[k])], [i | s in x, i in ub(s)],
    select, choice
  );

% Fixed sets need no search. For `[{}]`, 2.6.4 could not even instantiate the generic form.
function ann: set_search(array [int] of set of int: x, ann: select, ann: choice, ann: explore) = seq_search([]);
function ann: set_search(array [int] of set of int: x, ann: select, ann: choice) = seq_search([]);

% MiniZinc 2.6 does not bring these to one dimension. Later versions do, so the form for any dimension is theirs.
function ann: set_search(array [int, int] of var set of $$E: x, ann: select, ann: choice, ann: explore) =
  set_search(array1d(x), select, choice, explore);
function ann: set_search(array [int, int, int] of var set of $$E: x, ann: select, ann: choice, ann: explore) =
  set_search(array1d(x), select, choice, explore);
function ann: set_search(array [int, int, int, int] of var set of $$E: x, ann: select, ann: choice, ann: explore) =
  set_search(array1d(x), select, choice, explore);
function ann: set_search(
  array [int, int, int, int, int] of var set of $$E: x, ann: select, ann: choice, ann: explore
) = set_search(array1d(x), select, choice, explore);
function ann: set_search(
  array [int, int, int, int, int, int] of var set of $$E: x, ann: select, ann: choice, ann: explore
) = set_search(array1d(x), select, choice, explore);

function ann: warm_start(array [int] of var set of int: x, array [int] of set of int: v) =
  let {
    array [int] of var set of int: sets = array1d(x);
    array [int] of set of int: values = array1d(v);
    set of int: given = 1..min(length(sets), length(values));
  } in
  warm_start([sber_has(sets[k], i) | k in given, i in ub(sets[k])], [i in values[k] | k in given, i in ub(sets[k])]);
