% Lot sizes, with a 0/1 variable for each set-up and a big-M row.
int: n; int: periods; int: capacity;
array[1..n, 1..periods] of int: demand;
array[1..n] of int: setup;
array[1..n] of int: storage;
array[1..n, 1..periods] of var 0..sum(demand): made;
array[1..n, 1..periods] of var 0..sum(demand): stock;
array[1..n, 1..periods] of var 0..1: runs;
constraint forall(i in 1..n, t in 1..periods)(stock[i, t] = sum(k in 1..t)(made[i, k] - demand[i, k]));
constraint forall(i in 1..n, t in 1..periods)(made[i, t] <= sum(demand) * runs[i, t]);
constraint forall(t in 1..periods)(sum(made[.., t]) <= capacity);
solve minimize sum(i in 1..n, t in 1..periods)(setup[i] * runs[i, t] + storage[i] * stock[i, t]);
