"""Step 1: say what the fishery is, and which measures a manager could take."""
