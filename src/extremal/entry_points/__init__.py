"""The public functions. Each reads its arguments, and hands exact numbers to `analysis`."""
