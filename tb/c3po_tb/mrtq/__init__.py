"""The benches of `c3po_mrtq`."""
