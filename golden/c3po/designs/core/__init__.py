"""`c3po_core`: the paper's C3PO and C2PO."""
