"""What the commands share: options, input files, exit codes, the service and the data folder."""
