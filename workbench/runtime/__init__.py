"""What any long job needs: memory, limits, caches, progress and background work."""
