"""Cooperative cost games. Nothing here knows of electricity."""
