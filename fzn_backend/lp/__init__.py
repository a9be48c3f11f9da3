"""The linear relaxation of the integers: the simplex method, the cuts, and the rows."""
