% The standard disjunctive, knapsack, network_flow and bin_packing ask for the bounds of their arrays, which is an error
% for an empty one. These more specific forms give it the empty range.

function $$E: lb_array(array [int] of $$E: x) = if length(x) = 0 then max(enum_of(x)) else min(x) endif;
function $$E: ub_array(array [int] of $$E: x) = if length(x) = 0 then min(enum_of(x)) else max(x) endif;

function $$E: lb_array(array [int, int] of $$E: x) = lb_array(array1d(x));
function $$E: ub_array(array [int, int] of $$E: x) = ub_array(array1d(x));
function set of $$E: dom_bounds_array(array [int, int] of $$E: x) = if length(x) = 0 then {} else min(x)..max(x) endif;

% In three dimensions, a call gets the standard form.
function $$E: lb_array(array [int] of var $$E: x) =
  if length(x) = 0 then max(enum_of(x)) else lb_array(array3d(1..1, 1..1, 1..length(x), x)) endif;
function $$E: ub_array(array [int] of var $$E: x) =
  if length(x) = 0 then min(enum_of(x)) else ub_array(array3d(1..1, 1..1, 1..length(x), x)) endif;
