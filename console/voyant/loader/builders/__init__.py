"""Turns the checked tables of a station file into its track, devices, netlist, frame and claims."""
