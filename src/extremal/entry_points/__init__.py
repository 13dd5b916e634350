"""The public analyses. Each reads its arguments, and hands exact numbers to `analysis`."""
