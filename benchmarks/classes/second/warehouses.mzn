% Warehouses of limited capacity, as a 0/1 programme.
int: n; int: m; int: capacity;
array[1..n] of int: demand;
array[1..m] of int: rent;
array[1..n, 1..m] of int: cost;
array[1..n, 1..m] of var 0..1: serves;
array[1..m] of var 0..1: open;
constraint forall(i in 1..n)(sum(serves[i, ..]) = 1);
constraint forall(w in 1..m)(sum(i in 1..n)(demand[i] * serves[i, w]) <= capacity * open[w]);
solve minimize sum(w in 1..m)(rent[w] * open[w]) + sum(i in 1..n, w in 1..m)(cost[i, w] * serves[i, w]);
