"""The permeability function: a prediction from the retention curve, which k_s and measured k correct."""
