"""Formats that say what they are, one reader a module."""
