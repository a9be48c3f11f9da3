% The cheapest columns that cover every row, as a 0/1 programme.
int: n; int: rows;
array[1..n] of int: cost;
array[1..rows] of set of 1..n: covers;
array[1..n] of var 0..1: taken;
constraint forall(r in 1..rows)(sum(j in covers[r])(taken[j]) >= 1);
solve minimize sum(j in 1..n)(cost[j] * taken[j]);
