"""The statistics of a measure, on fresh draws that played no part in the search."""
