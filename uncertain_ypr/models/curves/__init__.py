"""Step 3: each draw's yield and SPR as curves in F, in the steady state and in the years after a change."""
