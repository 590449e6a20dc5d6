"""Area and timing from Yosys and nextpnr."""
