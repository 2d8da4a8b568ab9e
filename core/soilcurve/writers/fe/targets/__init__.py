"""One module for each program. Each ends in its `TARGET`, which `soilcurve.writers.fe.TARGETS` lists."""
