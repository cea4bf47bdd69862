"""Pictures. These modules load matplotlib only when they draw."""
