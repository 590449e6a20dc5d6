"""`make signoff`: the evidence that a PASS can be trusted, as one report."""
