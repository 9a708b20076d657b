"""The record: what was submitted, what it came to, and what is still to do."""
