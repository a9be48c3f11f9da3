"""One constraint a file. A propagator knows only the kernel."""
