"""From a study to its estimates, predictions, validation and checks."""
