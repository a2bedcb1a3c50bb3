"""Step 4: read optima, reference points and the other outputs from those curves."""
