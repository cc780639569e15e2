"""The `duckmbe` command. Each command module has `add_commands`, which sets `run`."""
