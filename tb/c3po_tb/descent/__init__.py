"""What the benches of the chain core and the OFDM core share."""
