"""What the chain core and the OFDM core share: both descend one antenna at a time, in passes."""
