"""Codes by which outputs ask a model for a curve, and for a point on it."""

# What a curve adds up over the cohort's life. The first four are per unit of F.
LANDED_WEIGHT, LANDED_VALUE, LANDED_NUMBER, LANDED_LENGTH, SELECTED_BIOMASS, MATURE_BIOMASS = range(6)
# Equations in F: yield is level; its slope against F or E, or the curve itself, is a share of that at F = 0;
# or the slope of yield with its recruitment is a cost.
LEVEL, SLOPE_IN_F, SLOPE_IN_E, DEPLETION, MARGIN = range(5)
