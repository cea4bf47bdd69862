"""Making a problem smaller before a method sees it. docs/reductions.md proves each rule."""
