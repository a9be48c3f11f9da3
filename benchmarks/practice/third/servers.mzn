% No globals: loads are conditional sums, replicas differ in pairs, and the costs are conditional expressions.
int: n; int: m; int: resources;
array[1..resources, 1..n] of int: need;
array[1..resources, 1..m] of int: capacity;
array[1..resources, 1..m] of int: safe;
array[1..n] of int: service;
array[1..n] of 1..m: current;
array[1..n] of int: price;
array[1..n] of var 1..m: server;
array[1..m, 1..resources] of var int: used = array2d(1..m, 1..resources,
    [sum(p in 1..n where server[p] = s)(need[r, p]) | s in 1..m, r in 1..resources]);
constraint forall(s in 1..m, r in 1..resources)(used[s, r] <= capacity[r, s]);
constraint forall(p, q in 1..n where p < q /\ service[p] = service[q])(server[p] != server[q]);
var int: overload = sum(s in 1..m, r in 1..resources)(if used[s, r] > safe[r, s] then used[s, r] - safe[r, s] else 0 endif);
var int: moving = sum(p in 1..n)(if server[p] = current[p] then 0 else price[p] endif);
solve minimize 10 * overload + moving;
