"""What a precoder is, and a file for each floating-point one."""
