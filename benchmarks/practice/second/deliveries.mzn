% Each node looks up its predecessor. Van v leaves from node n + v, and comes back to node n + m + v.
include "circuit.mzn";
int: n; int: m; int: capacity; int: day;
set of int: NODE = 1..n + 2 * m;
set of int: FIRST = n + 1..n + m;
set of int: REACHED = NODE diff FIRST;
array[NODE] of int: demand;
array[NODE] of int: service;
array[NODE] of int: opens;
array[NODE] of int: closes;
array[NODE, NODE] of int: distance;
array[NODE] of var NODE: previous;
array[NODE] of var 0..capacity: delivered;
array[NODE] of var 0..day: departure;
array[NODE] of var 0..max(distance): leg;
constraint circuit(previous);
constraint previous[n + 1] = n + 2 * m /\ forall(v in 2..m)(previous[n + v] = n + m + v - 1);
constraint forall(i in FIRST)(delivered[i] = 0 /\ departure[i] = 0 /\ leg[i] = 0);
constraint forall(i in REACHED)(
    leg[i] = distance[previous[i], i]
    /\ delivered[i] = delivered[previous[i]] + demand[i]
    /\ departure[i] = max(opens[i], departure[previous[i]] + leg[i]) + service[i]
    /\ departure[i] <= closes[i] + service[i]);
solve minimize sum(leg);
