% The roster as a 0/1 matrix, with its rules as inequalities. Shift 4 is rest.
int: n; int: days;
array[1..days, 1..3] of int: demand;
array[1..n, 1..days, 1..4] of int: dislike;
array[1..n, 1..days, 1..4] of var 0..1: has;
constraint forall(i in 1..n, d in 1..days)(sum(has[i, d, ..]) = 1);
constraint forall(d in 1..days, s in 1..3)(sum(has[.., d, s]) = demand[d, s]);
constraint forall(i in 1..n)(sum(has[i, .., 4]) >= days - days * 5 div 7);
% At most four days of work in a row, and at least two unless the period ends.
constraint forall(i in 1..n, d in 1..days - 4)(sum(has[i, d..d + 4, 4]) >= 1);
constraint forall(i in 1..n)(has[i, 2, 4] <= has[i, 1, 4]);
constraint forall(i in 1..n, d in 2..days - 1)(has[i, d - 1, 4] + has[i, d + 1, 4] - has[i, d, 4] <= 1);
constraint forall(i in 1..n, d in 2..days, s in 1..2)(has[i, d, s] + sum(has[i, d - 1, s + 1..3]) <= 1);
solve minimize sum(i in 1..n, d in 1..days, s in 1..4)(dislike[i, d, s] * has[i, d, s]);
