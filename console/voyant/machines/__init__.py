"""Cut-away machines: their files, the devices that they belong to, and their pose in a running box."""
