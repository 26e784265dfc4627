"""From a table to the rows and variables of a study."""
