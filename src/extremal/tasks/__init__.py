"""One description of each task: its inputs, quantities, solver and generator."""
