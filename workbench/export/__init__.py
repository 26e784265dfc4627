"""Downloads: the subset, the summary, figures, the report, the script and the study file."""
