"""A grid as a map: where its buses lie, and the columns that are drawn there."""
