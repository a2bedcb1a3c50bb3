"""The built-in models. Each module here holds one, as ``MODEL``, and is found by its name."""
