"""From the two tests to the volume-mass curves and the true air-entry value."""
