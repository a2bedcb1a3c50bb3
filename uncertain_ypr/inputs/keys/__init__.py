"""What the study file is made of: the kinds of key, the parameters, and their units."""
