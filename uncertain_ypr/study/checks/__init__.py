"""The checks of a study that span several of its keys."""
