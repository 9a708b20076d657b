"""Documents and files, in and out: everything between bytes and the engine."""
