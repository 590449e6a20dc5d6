"""The floating-point precoders, and the registry of all precoders and designs."""
