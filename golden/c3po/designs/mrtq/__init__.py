"""`c3po_mrtq`: the paper's 2-bit MRT-Q."""
