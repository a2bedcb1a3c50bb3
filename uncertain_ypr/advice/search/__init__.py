"""Step 3: try every measure of the plan, for its mean yield and for whether it is safe."""
