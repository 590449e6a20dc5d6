"""The benches of `c3po_axis`."""
