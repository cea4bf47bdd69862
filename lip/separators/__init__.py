"""Routines that find the rows an LP solution violates."""
