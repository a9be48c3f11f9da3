var set of 1..4: s;
constraint card(s) = 2;
solve :: set_search([s], input_order, outdomain_min, complete) satisfy;
var 0..10: total;
constraint total = sum(i in 1..4)(i * (i in s));
