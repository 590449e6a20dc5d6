"""The `c3po` command and everything that starts a tool. Internal: use the command."""
