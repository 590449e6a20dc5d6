"""`c3po_axis`: C3PO on AXI4-Stream, with preprocessing and a schedule."""
