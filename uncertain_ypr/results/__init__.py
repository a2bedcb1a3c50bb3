"""A run's results, and the folder that keeps them."""
