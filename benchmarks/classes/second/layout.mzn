% Quadratic assignment, as a 0/1 matrix from which the places follow.
int: n;
array[1..n, 1..n] of int: distance;
array[1..n, 1..n] of int: flow;
array[1..n, 1..n] of var 0..1: lies;
array[1..n] of var 1..n: place = [sum(p in 1..n)(p * lies[i, p]) | i in 1..n];
constraint forall(i in 1..n)(sum(lies[i, ..]) = 1 /\ sum(lies[.., i]) = 1);
solve minimize sum(i, j in 1..n where i < j /\ flow[i, j] > 0)(flow[i, j] * distance[place[i], place[j]]);
