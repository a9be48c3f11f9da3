% Predecessors in one tour, along which the loads and the distances add up. Lorry v goes from n + v to n + m + v.
include "subcircuit.mzn";
int: n; int: m;
array[1..n] of int: demand;
array[1..n] of int: fee;
array[1..m] of int: capacity;
array[1..m] of int: hire;
array[1..m] of int: rate;
array[1..n + m, 1..n + m] of int: distance;
set of int: NODE = 1..n + 2 * m;
array[NODE] of int: place = [min(i, n + 1) | i in NODE];
array[NODE, NODE] of int: length = array2d(NODE, NODE, [distance[place[i], place[j]] | i, j in NODE]);
array[NODE] of int: size = demand ++ [0 | _ in 1..2 * m];
array[NODE] of var NODE: previous;
array[NODE] of var 1..m: lorry;
array[NODE] of var 0..max(capacity): load;
array[NODE] of var 0..(n + 1) * max(distance): driven;
array[NODE] of var bool: visited = [previous[i] != i | i in NODE];
constraint subcircuit(previous);
constraint forall(v in 1..m)(let {int: first = n + v; int: last = n + m + v} in
    previous[n + v mod m + 1] = last /\ lorry[first] = v /\ lorry[last] = v
    /\ load[first] = 0 /\ driven[first] = 0 /\ load[last] <= capacity[v]);
constraint forall(i in NODE diff (n + 1..n + m))(
    if visited[i] then
        lorry[i] = lorry[previous[i]] /\ load[i] = load[previous[i]] + size[i]
        /\ driven[i] = driven[previous[i]] + length[previous[i], i]
    else lorry[i] = 1 /\ load[i] = 0 /\ driven[i] = 0 endif);
solve minimize sum(v in 1..m)(hire[v] * (load[n + m + v] > 0) + rate[v] * driven[n + m + v])
             + sum(i in 1..n)(fee[i] * (not visited[i]));
