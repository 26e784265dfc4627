"""From a study to its figures. The app and the downloads draw the same ones."""
