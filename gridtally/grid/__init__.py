"""The grid: its network, its load flow, and what follows from a solved state."""
