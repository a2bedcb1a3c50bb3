"""The product's version, and the formats that it writes."""

__version__ = "0.1.0"

STUDY_FORMAT = 1
RESULTS_FORMAT = 1
