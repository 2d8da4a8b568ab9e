"""Everything that soilcurve saves. No writer leaves a half-written file behind."""
