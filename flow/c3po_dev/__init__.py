"""Sign-off, figures, benchmark and lint: for this repository, and not in the wheel."""
