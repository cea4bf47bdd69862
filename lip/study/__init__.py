"""Benchmark runs, statistics and pictures. docs/study.md is the manual."""
