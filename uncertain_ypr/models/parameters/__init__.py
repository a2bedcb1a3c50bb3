"""Step 1: turn the parameters of each draw into the ones that a model reads, and check that they are possible."""
