"""Step 2: where a study has lengths of the catch, fit each draw's F and gear to them."""
