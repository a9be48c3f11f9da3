include "globals.mzn";
int: n;
array[1..n, 1..n] of int: distance;
array[1..n] of var 1..n: next;
array[1..n] of var 1..n: o;
constraint all_different(next) /\ o[1]=1 /\ forall(i in 1..n)(next[i]!=i);
constraint forall(i in 1..n, j in 2..n where i!=j)(next[i]=j -> o[j]=o[i]+1);
solve minimize sum(i in 1..n)(distance[i,next[i]]);
