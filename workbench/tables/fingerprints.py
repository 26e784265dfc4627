"""A hash that says whether two tables hold the same data."""

import hashlib

from workbench.tables.table import Table


def fingerprint(table: Table) -> str:
    return hashlib.sha256(table.frame.sort_index(axis=1).to_csv().encode()).hexdigest()
