"""Files in and out: tables, the serialiser and the schema."""
