include "experimental.mzn";
include "experimental/assume.mzn";
include "experimental/on_restart.mzn";
var 1..9: x;
var 1..9: y;
constraint x + y <= 12 /\ assume([x > 4, y > 1]);
constraint status() != START -> (uniform_on_restart(0, 2) > 0 \/ x = sol(x) \/ y = last_val(y));
constraint x + 2 * y >= 19 -> complete();
solve :: goal_hierarchy([min_goal(x)]) maximize x + 2 * y;
