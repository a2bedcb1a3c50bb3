"""Step 4: pick the options from the results of the search, and say which one to take now."""
