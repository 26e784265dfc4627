"""The tables of a report. The app shows the same ones."""
