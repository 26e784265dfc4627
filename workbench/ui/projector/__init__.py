"""The Projector page: data on the left, the view in the middle, the inspector on the right."""
