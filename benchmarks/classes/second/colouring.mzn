% The fewest colours, as a count of those that are used.
int: n;
array[1..n] of set of 1..n: neighbours;
array[1..n] of var 1..n div 4: colour;
constraint forall(i in 1..n, j in neighbours[i])(colour[i] != colour[j]);
solve minimize sum(c in 1..n div 4)(exists(i in 1..n)(colour[i] = c));
