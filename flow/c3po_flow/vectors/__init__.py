"""Vector sets: inputs and expected outputs of the RTL, as memory files."""
