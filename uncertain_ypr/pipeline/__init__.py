"""One stock from its study to its results: first all that can be checked, then the work."""
