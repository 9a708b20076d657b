"""From a submission to a statement. Nothing here or below does any I/O."""
