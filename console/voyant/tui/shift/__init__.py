"""What the console shows of a shift: the traffic desk, the block and the debrief."""
