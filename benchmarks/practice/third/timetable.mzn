% One variable for the period and the room of a lecture, with pairwise clashes, and the lectures of a course in order.
include "all_different.mzn";
int: n; int: lectures; int: rooms; int: days; int: hours; int: curricula;
set of int: COURSE = 1..n; set of int: ROOM = 1..rooms; set of int: PERIOD = 0..days * hours - 1;
array[1..lectures] of COURSE: course;
array[COURSE] of int: teacher;
array[COURSE] of int: students;
array[COURSE] of int: spread;
array[COURSE] of set of PERIOD: absent;
array[1..curricula] of set of COURSE: curriculum;
array[ROOM] of int: seats;
set of int: LECTURE = 1..lectures;
array[COURSE] of set of LECTURE: given = [{l | l in LECTURE where course[l] = c} | c in COURSE];
array[LECTURE] of var 0..days * hours * rooms - 1: slot;
array[LECTURE] of var PERIOD: period = [slot[l] div rooms | l in LECTURE];
array[LECTURE] of var ROOM: room = [slot[l] mod rooms + 1 | l in LECTURE];
array[LECTURE] of var 0..days - 1: day = [period[l] div hours | l in LECTURE];
test clash(COURSE: c, COURSE: e) = teacher[c] = teacher[e] \/ exists(q in curriculum)({c, e} subset q);
constraint all_different(slot);
constraint forall(l in LECTURE, p in absent[course[l]])(period[l] != p);
constraint forall(c, e in COURSE where c < e /\ clash(c, e), l in given[c], k in given[e])(period[l] != period[k]);
constraint forall(l in 2..lectures where course[l - 1] = course[l])(period[l - 1] < period[l]);
var int: standing = sum(l in LECTURE)([max(0, students[course[l]] - size) | size in seats][room[l]]);
var int: bunched = sum(c in COURSE)(max(0, spread[c] - count(d in 0..days - 1)(exists(l in given[c])(day[l] = d))));
var int: lone = sum(q in curriculum)(let {
        array[PERIOD] of var int: taught = array1d(PERIOD, [count(c in q, l in given[c])(period[l] = p) | p in PERIOD])
    } in count(p in PERIOD)(taught[p] > sum(o in {p - 1, p + 1} intersect PERIOD where o div hours = p div hours)(taught[o])));
var int: moves = count(c in COURSE, r in ROOM)(exists(l in given[c])(room[l] = r)) - n;
solve minimize standing + 5 * bunched + 2 * lone + moves;
