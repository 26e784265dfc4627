"""Where a study's data come from, and the file that saves the study."""
