"""Codes by which outputs ask a model for a curve, and for a point on it."""

# What a curve adds up over the cohort's life. The first three are per unit of F.
LANDED_WEIGHT, LANDED_NUMBER, LANDED_LENGTH, SELECTED_BIOMASS, MATURE_BIOMASS = range(5)
# Equations in F: yield is level; its slope against F or E, or the curve itself, is a share of that at F = 0.
LEVEL, SLOPE_IN_F, SLOPE_IN_E, DEPLETION = range(4)
