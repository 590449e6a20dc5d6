"""What the streaming tops share: their buses, and the cycle models of those."""
