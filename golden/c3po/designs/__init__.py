"""What a hardware design must provide, and a folder for each design."""
