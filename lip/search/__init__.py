"""Finding paths without an LP: exact enumeration, dynamic programming and local search."""
