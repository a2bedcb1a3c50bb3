"""Small things that every stage uses. Nothing here knows about fish."""
