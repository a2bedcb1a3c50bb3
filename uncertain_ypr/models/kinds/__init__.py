"""What a yield model must provide, and how a user's own model is loaded."""
