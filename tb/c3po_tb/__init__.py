"""The cocotb testbench. Internal: run it with `c3po sim`."""
