% A 0/1 variable for each nurse, day and shift, and a slack variable for each soft constraint, as for a MIP solver.
int: n; int: days;
set of int: NURSE = 1..n; set of int: DAY = 1..days; set of int: SHIFT = 1..3; set of int: WEEK = 1..days div 7;
set of NURSE: senior;
array[DAY, SHIFT] of int: least;
array[DAY, SHIFT] of int: ideal;
array[NURSE] of int: contract;
array[NURSE] of int: longest;
array[NURSE, DAY, SHIFT] of 0..1: unwanted;
array[NURSE, DAY, SHIFT] of var 0..1: x;
array[NURSE, DAY] of var 0..1: on;
array[DAY, SHIFT] of var 0..n: short;
array[NURSE] of var 0..days: under;
array[NURSE] of var 0..days: over;
array[NURSE, DAY] of var 0..1: long_run;
array[NURSE, DAY] of var 0..1: nights;
array[NURSE, DAY] of var 0..1: lone;
array[NURSE, WEEK] of var 0..1: split;
array[NURSE, WEEK] of var 0..1: weekend;
array[NURSE] of var 0..card(WEEK): extra;
constraint forall(i in NURSE, d in DAY)(on[i, d] = sum(x[i, d, ..]));
constraint forall(d in DAY, s in SHIFT)(
    sum(x[.., d, s]) >= least[d, s] /\ sum(x[.., d, s]) + short[d, s] >= ideal[d, s] /\ sum(i in senior)(x[i, d, s]) >= 1);
constraint forall(i in NURSE, d in 2..days, s, t in SHIFT where t < s)(x[i, d - 1, s] + x[i, d, t] <= 1);
constraint forall(i in NURSE)(sum(on[i, ..]) + under[i] - over[i] = contract[i]);
constraint forall(i in NURSE, d in 1..days - longest[i])(sum(on[i, d..d + longest[i]]) <= longest[i] + long_run[i, d]);
constraint forall(i in NURSE, d in 1..days - 3)(sum(x[i, d..d + 3, 3]) <= 3 + nights[i, d]);
constraint forall(i in NURSE, d in 2..days - 1)(
    lone[i, d] >= on[i, d] - on[i, d - 1] - on[i, d + 1] /\ lone[i, d] >= on[i, d - 1] + on[i, d + 1] - on[i, d] - 1);
constraint forall(i in NURSE, w in WEEK, d, e in 7 * w - 1..7 * w where d != e)(
    split[i, w] >= on[i, d] - on[i, e] /\ weekend[i, w] >= on[i, d]);
constraint forall(i in NURSE)(sum(weekend[i, ..]) - extra[i] <= 2);
solve minimize 30 * (sum(short) + sum(long_run) + sum(lone) + sum(split) + sum(extra)) + 20 * (sum(under) + sum(over))
             + 15 * sum(nights) + 10 * sum(i in NURSE, d in DAY, s in SHIFT)(unwanted[i, d, s] * x[i, d, s]);
