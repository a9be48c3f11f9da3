% Four weeks of a ward. Each shift needs its nurses, and the roster should follow their contracts and their wishes.
int: nurses = 12;
int: days = 28;
set of int: NURSE = 1..nurses;
set of int: DAY = 1..days;
set of int: ill;  % the nurses who are away in the first week

array [NURSE, DAY] of var 0..3: shift;  % off, early, late or night

constraint :: "cover" forall (d in DAY, s in 1..3) (count(shift[.., d], s) >= [3, 3, 2][s]);
constraint :: "rest" forall (n in NURSE, d in 2..days) (shift[n, d] > 0 -> shift[n, d] >= shift[n, d - 1]);
constraint :: "illness" forall (n in ill, d in 1..7) (shift[n, d] = 0);

array [NURSE] of int: contract = [20 - 4 * (n mod 3 = 0) | n in NURSE];
function int: price(NURSE: n, DAY: d, 0..3: s) = if s = 0 then 0 else 10 + (n * n + 3 * d + 5 * n * s) mod 7 endif;

solve minimize sum (n in NURSE, d in DAY, s in 1..3) (price(n, d, s) * (shift[n, d] = s))
             + 5 * sum (n in NURSE) (max(0, count (d in DAY) (shift[n, d] > 0) - contract[n]));
