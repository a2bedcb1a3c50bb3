"""The HTML report and its figures, made from stored results alone."""
