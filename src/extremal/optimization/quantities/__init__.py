"""What can be optimised or constrained, by name."""
