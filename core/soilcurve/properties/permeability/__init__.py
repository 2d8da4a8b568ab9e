"""The permeability function: k = k_0 · (effect of the void ratio) · k_r, and never below a minimum."""
