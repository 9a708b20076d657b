"""What the routes of work over many periods share, such as those of studies."""
