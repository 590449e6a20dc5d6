"""Users' channels and symbols: reading, orienting and scaling them."""
