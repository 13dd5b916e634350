"""What users receive: enclosures, and the result of each task."""
