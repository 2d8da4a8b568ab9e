"""The property functions that follow from the volume-mass curves."""
