"""`c3po_engine`: the datapath of C3PO's iteration, which `c3po_core` and `c3po_axis` share."""
