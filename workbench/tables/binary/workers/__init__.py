"""Scripts that `isolation.run_worker` starts. They import nothing of ours, so they start quickly.

Each defines `read(data, request)`, which returns a JSON-able answer and a list of byte strings.
"""
