"""k from the rate at which each pressure step drains (Gardner 1956), allowing for the plate's resistance.

- `series` has the outflow against time, for a specimen of constant diffusivity on a plate.
- `cell` has the sizes of the specimen and the plate, and `timed` gathers each step's readings.
- `fit` weighs every k against those readings.
- `verdict` says whether a fit has measured k, and `steps` gives each step's result.
- `review` has the cautions, and `schedule` says when to take the next step's readings.
"""
