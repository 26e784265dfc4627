"""The version lives here, because Community Cloud runs the source without installing it."""

VERSION = "0.3.0"
PROGRAM = f"Feature Workbench {VERSION}"
