"""One description of a study's outcome, which the app and every download share."""
