% The search annotations of models that were written for Gecode. docs/constraints.md says which have an effect.
include "sber.mzn";

annotation random;
annotation afc_min;
annotation afc_max;
annotation afc_size_min;
annotation afc_size_max;
annotation action_min;
annotation action_max;
annotation action_size_min;
annotation action_size_max;
annotation activity_min;
annotation activity_max;
annotation activity_size_min;
annotation activity_size_max;

annotation int_assign(array [int] of var int: x, ann: a);
annotation int_default_search(ann: varsel, ann: valsel);
annotation bool_default_search(ann: varsel, ann: valsel);
annotation set_default_search(ann: varsel, ann: valsel);
annotation float_default_search(ann: varsel, ann: valsel);
