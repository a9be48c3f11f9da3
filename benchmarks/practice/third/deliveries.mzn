% The two-index formulation: a Boolean for each arc, and one depot. The growing times rule out subtours.
int: n; int: m; int: capacity; int: day;
set of int: NODE = 1..n + 2 * m;
array[NODE] of int: demand;
array[NODE] of int: service;
array[NODE] of int: opens;
array[NODE] of int: closes;
array[NODE, NODE] of int: distance;
int: depot = n + 1;
set of int: CUSTOMER = 1..n;
set of int: PLACE = 1..depot;
test may_follow(int: i, int: j) = i != j /\ opens[i] + service[i] + distance[i, j] <= closes[j];
array[PLACE, PLACE] of var bool: drives;
array[CUSTOMER] of var 0..capacity: load;
array[CUSTOMER] of var 0..day: start;
constraint forall(i, j in PLACE where not may_follow(i, j))(not drives[i, j]);
constraint forall(i in CUSTOMER)(sum(drives[i, ..]) = 1 /\ sum(drives[.., i]) = 1);
constraint sum(drives[depot, ..]) <= m;
constraint forall(i in CUSTOMER)(start[i] in opens[i]..closes[i] /\ load[i] >= demand[i]);
constraint forall(i in CUSTOMER)(drives[depot, i] -> start[i] >= distance[depot, i]);
constraint forall(i in CUSTOMER)(drives[i, depot] -> start[i] + service[i] + distance[i, depot] <= day);
constraint forall(i, j in CUSTOMER where may_follow(i, j))(
    drives[i, j] -> start[j] >= start[i] + service[i] + distance[i, j] /\ load[j] >= load[i] + demand[j]);
solve minimize sum(i, j in PLACE)(distance[i, j] * drives[i, j]);
