"""One module a command. Its `add_commands` sets `run`; slow imports wait until then."""
