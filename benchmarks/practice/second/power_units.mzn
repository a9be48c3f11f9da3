% Unit commitment by the outputs alone: each is zero or within a range, and a start or a stop holds for some hours.
int: n; int: hours;
array[1..hours] of int: load;
array[1..hours] of int: reserve;
array[1..n] of int: low;
array[1..n] of int: high;
array[1..n] of int: ramp;
array[1..n] of int: stay;
array[1..n] of int: fuel;
array[1..n] of int: running;
array[1..n] of int: starting;
array[1..n, 1..hours] of var 0..max(high): power;
array[1..n, 1..hours] of var bool: on = array2d(1..n, 1..hours, [power[g, t] > 0 | g in 1..n, t in 1..hours]);
constraint forall(g in 1..n, t in 1..hours)(power[g, t] in {0} union low[g]..high[g]);
constraint forall(t in 1..hours)(sum(power[.., t]) = load[t] /\ sum(g in 1..n)(high[g] * on[g, t]) >= load[t] + reserve[t]);
constraint forall(g in 1..n, t in 2..hours)(
    let { set of int: next = t + 1..min(hours, t + stay[g] - 1) } in
    power[g, t] - power[g, t - 1] in -ramp[g]..ramp[g]
    /\ (on[g, t] > on[g, t - 1] -> forall(u in next)(on[g, u]))
    /\ (on[g, t] < on[g, t - 1] -> forall(u in next)(not on[g, u])));
solve minimize sum(g in 1..n, t in 1..hours)(fuel[g] * power[g, t] + running[g] * on[g, t])
             + sum(g in 1..n, t in 2..hours)(starting[g] * max(0, on[g, t] - on[g, t - 1]));
