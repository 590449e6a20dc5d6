"""For each design, its proofs and what else the sign-off needs to know of it."""
