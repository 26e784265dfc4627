"""Workbooks, Parquet and the files of statistics packages, parsed in a process of their own."""
