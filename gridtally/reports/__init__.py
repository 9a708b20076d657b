"""Results on their way out, as JSON, CSV, workbooks and pages."""
