"""Plain models for fourteen of the field's own benchmark sets. The instances stay outside the project.

They are read from checkouts of these repositories, each in a folder with the repository's name:

mastqe/tsplib                 tour: Reinelt's TSPLIB.
PyVRP/Instances               vehicles: by Uchoa and others.
VROOM-Project/vroom-scripts   windows: by Solomon, and by Gehring and Homberger. pickups: by Li and Lim.
PyJobShop/Experiments         The shops, parallel_machines and modes: by Taillard, Brandimarte and others, and MMLIB,
                              as collected by Naderi, Ruiz and Roshanaei.
0816keisuke/qaplib            layout: QAPLIB.
wssuite/NurseScheduler        nurses: by Curtois and Qu.

A record is the best value that its source lists, and can be beaten. Those of pickups, and of windows with 200 customers
or more, are for the fewest vehicles, while these models allow three more. A record can also be wrong: that of
hybrid_shop 1 is 955, but CP-SAT proves 956 for a relaxation of it.
"""
