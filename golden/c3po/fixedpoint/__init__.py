"""Number formats, rounding, overflow counts and packing."""
