"""The OFDM core: the steered chain on a ring of engines, an antenna's OFDM symbol at a time."""
