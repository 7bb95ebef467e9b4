"""The signal box: the station file, its apparatus and levers, and the simulation that joins them."""
