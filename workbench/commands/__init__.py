"""One module for each command. Each has `add_arguments`, and a `run` that returns its output."""
