"""With the integers fixed, finds values for the reals, or splits one."""
