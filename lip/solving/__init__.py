"""Running methods on a problem: choosing them, limiting, saving and distributing their work."""
