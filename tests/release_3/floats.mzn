var 1.0..4.0: x;
var 0.0..3.0: y;
var 1..3: n;
constraint x * x = 2.0 + n /\ exp(y) <= x + sqrt(x);
constraint n = 3 -> sin(y) + ln(x) <= 1.0;
solve :: float_search([x, y], 0.001, input_order, indomain_split) maximize x + y;
