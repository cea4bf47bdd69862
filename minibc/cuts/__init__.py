"""The cut pool, cut selection, and separators that work on any model."""
