"""The integer programmes. Each module reads like its mathematics."""
