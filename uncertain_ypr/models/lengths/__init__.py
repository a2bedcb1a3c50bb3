"""Step 2: if a study has lengths of the catch, fit each draw's F and selection curve to them."""
