"""The sentences and paragraphs of a report. The app shows the same ones."""
