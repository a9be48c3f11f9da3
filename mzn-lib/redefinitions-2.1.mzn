predicate float_in(var float: x, float: l, float: u) = x >= l /\ x <= u;

% The solver takes this whole, as a list of single values makes a float discrete.
predicate float_dom(var float: x, array [int] of float: as);
