"""Sweep files, the live view and reports."""
