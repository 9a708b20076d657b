"""What `gridtally serve` can show a newcomer once it is up."""
