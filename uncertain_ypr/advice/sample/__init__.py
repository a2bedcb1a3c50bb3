"""Step 2: draw the parameters of every species, and pair them into draws of the whole fishery."""
