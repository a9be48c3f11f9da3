include "globals.mzn";
array[0..3] of var 0..3: x;
array[0..3] of var 0..3: y;
array[1..3] of var 1..3: z;
array[1..3] of var bool: b;
var set of 1..2: s;
constraint all_different(x) /\ circuit(x) /\ inverse(x, y) /\ subcircuit(z) /\ alldifferent_except([x[0], z[1]], {1});
constraint table([x[0], z[1]], [|1, 1|2, 1|3, 2|1, 3|]) /\ table([b[1], b[2]], [|true, false|false, true|true, true|]);
constraint regular(z, 2, 3, [|1, 2, 2|1, 2, 2|], 1, {2});
constraint mdd([x[0], x[1]], 3, [1, 2, 2], 4, [1, 1, 2, 3], [{1, 2}, {3}, 0..3, 0..2], [2, 3, 0, 0]);
constraint lex_lesseq([z[1], z[2]], [y[0], y[1]]) /\ lex_lesseq([b[3], b[1]], [b[2], b[1]]);
constraint value_precede(2, 3, [z[1], z[2], z[3]]) /\ seq_precede_chain([1, z[1], z[2], z[3]]);
constraint disjunctive([x[0], x[1], x[2]], [1, 1, 1]) /\ cumulative(z, [2, 2, 1], [1, 2, 2], 4);
constraint diffn([x[0], x[1], 1], [y[2], y[3], 3], [1, 2, 1], [1, 1, 1]);
constraint x[0] + x[1] < x[2] + z[1] \/ x[1] + y[2] = z[3] \/ x[2] in {0, 3} \/ b[3];
constraint card(s) = z[1];
solve :: seq_search([int_search(x, first_fail, indomain_max), set_search([s], input_order, indomain_min)])
  :: restart_luby(10) satisfy;
