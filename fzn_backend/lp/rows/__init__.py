"""The linear relaxation of what has been posted: its rows, one kind a file, and the separators that it calls for."""
