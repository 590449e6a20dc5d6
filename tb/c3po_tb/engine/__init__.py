"""Stimulus and coverage for `c3po_engine`, which `c3po_core` and `c3po_axis` share."""
