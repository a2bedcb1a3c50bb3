"""What the user brings: the study file with its keys, and the tables, sheets and sources of draws that it names."""
