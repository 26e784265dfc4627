"""Sample data: loaded from installed libraries, or synthetic and seeded."""
