include "globals.mzn";
int: n;
array[1..n, 1..n] of int: distance;
array[1..n,1..n] of var 0..1: x;
array[1..n] of var 1..n: u;
constraint forall(i in 1..n)(sum(x[i,..])=1 /\ sum(x[..,i])=1 /\ x[i,i]=0);
constraint forall(i,j in 2..n where i!=j)(u[i]-u[j]+n*x[i,j]<=n-1);
solve minimize sum(i,j in 1..n)(distance[i,j]*x[i,j]);
