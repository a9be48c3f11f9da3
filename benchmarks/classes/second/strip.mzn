% Rectangles in a strip, with a disjunction for each pair.
int: n; int: width;
array[1..n] of int: w;
array[1..n] of int: h;
array[1..n] of var 0..width: x;
array[1..n] of var 0..sum(h): y;
var 0..sum(h): height;
constraint forall(i in 1..n)(x[i] + w[i] <= width /\ y[i] + h[i] <= height);
constraint forall(i, j in 1..n where i < j)(
  x[i] + w[i] <= x[j] \/ x[j] + w[j] <= x[i] \/ y[i] + h[i] <= y[j] \/ y[j] + h[j] <= y[i]);
solve minimize height;
