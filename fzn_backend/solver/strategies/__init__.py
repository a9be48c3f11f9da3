"""One way of spending a turn a file, and the schedule of turns."""
