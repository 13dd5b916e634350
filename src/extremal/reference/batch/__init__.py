"""Many problems solved in order: in this process, in several, or on a Dask cluster."""
