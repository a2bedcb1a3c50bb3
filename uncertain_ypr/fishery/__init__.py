"""The fishery file: one fleet, and a study for each species that it catches."""
