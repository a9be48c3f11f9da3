% A 0/1 variable for each course, period and room, and a slack variable for each soft constraint, as for a MIP solver.
int: n; int: lectures; int: rooms; int: days; int: hours; int: curricula;
set of int: COURSE = 1..n; set of int: ROOM = 1..rooms; set of int: PERIOD = 0..days * hours - 1;
array[1..lectures] of COURSE: course;
array[COURSE] of int: teacher;
array[COURSE] of int: students;
array[COURSE] of int: spread;
array[COURSE] of set of PERIOD: absent;
array[1..curricula] of set of COURSE: curriculum;
array[ROOM] of int: seats;
array[COURSE, PERIOD, ROOM] of var 0..1: x;
array[COURSE, 0..days - 1] of var 0..1: on_day;
array[COURSE, ROOM] of var 0..1: in_room;
array[COURSE] of var 0..days: missing;
array[1..curricula, PERIOD] of var 0..1: busy;
array[1..curricula, PERIOD] of var 0..1: lone;
constraint forall(c in COURSE)(sum(x[c, .., ..]) = count(course, c));
constraint forall(p in PERIOD, r in ROOM)(sum(x[.., p, r]) <= 1);
constraint forall(c in COURSE, p in absent[c], r in ROOM)(x[c, p, r] = 0);
constraint forall(t in 1..max(teacher), p in PERIOD)(sum(c in COURSE, r in ROOM where teacher[c] = t)(x[c, p, r]) <= 1);
constraint forall(q in 1..curricula, p in PERIOD)(
    busy[q, p] = sum(c in curriculum[q], r in ROOM)(x[c, p, r])
    /\ lone[q, p] >= busy[q, p] - sum(o in {p - 1, p + 1} intersect PERIOD where o div hours = p div hours)(busy[q, o]));
constraint forall(c in COURSE, d in 0..days - 1)(on_day[c, d] <= sum(x[c, d * hours..(d + 1) * hours - 1, ..]));
constraint forall(c in COURSE)(sum(on_day[c, ..]) + missing[c] >= spread[c]);
constraint forall(c in COURSE, r in ROOM)(sum(x[c, .., r]) <= count(course, c) * in_room[c, r]);
solve minimize sum(c in COURSE, p in PERIOD, r in ROOM)(max(0, students[c] - seats[r]) * x[c, p, r])
             + 5 * sum(missing) + 2 * sum(lone) + sum(in_room) - n;
