"""Step 5: score each option, follow it through the years, and map the measures around it."""
