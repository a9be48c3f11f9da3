% The fewest bins, as a 0/1 programme.
int: n; int: capacity;
array[1..n] of int: size;
int: most = 2 * sum(size) div capacity + 1;
array[1..n, 1..most] of var 0..1: holds;
array[1..most] of var 0..1: used;
constraint forall(i in 1..n)(sum(holds[i, ..]) = 1);
constraint forall(b in 1..most)(sum(i in 1..n)(size[i] * holds[i, b]) <= capacity * used[b]);
solve minimize sum(used);
