% A 0/1 variable for each process and server, and a slack variable for each load above the safe level.
int: n; int: m; int: resources;
array[1..resources, 1..n] of int: need;
array[1..resources, 1..m] of int: capacity;
array[1..resources, 1..m] of int: safe;
array[1..n] of int: service;
array[1..n] of 1..m: current;
array[1..n] of int: price;
array[1..n, 1..m] of var 0..1: on;
array[1..resources, 1..m] of var 0..max(capacity): excess;
constraint forall(p in 1..n)(sum(on[p, ..]) = 1);
constraint forall(r in 1..resources, s in 1..m)(
    sum(p in 1..n)(need[r, p] * on[p, s]) <= capacity[r, s] /\ sum(p in 1..n)(need[r, p] * on[p, s]) - excess[r, s] <= safe[r, s]);
constraint forall(v in 1..max(service), s in 1..m)(sum(p in 1..n where service[p] = v)(on[p, s]) <= 1);
solve minimize 10 * sum(excess) + sum(p in 1..n)(price[p] * (1 - on[p, current[p]]));
