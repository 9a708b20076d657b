"""What several resources share. Tests hold every real response to its schema."""
