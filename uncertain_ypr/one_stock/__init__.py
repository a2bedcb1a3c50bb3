"""The advice on one stock: its plan as a fishery of one species, and the form that its results have."""
