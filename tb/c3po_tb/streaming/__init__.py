"""What the benches of the streaming tops share: a host, scripts, coverage and a driver."""
