"""Running the RTL in a simulator."""
