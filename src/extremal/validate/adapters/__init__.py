"""The tools that `--adapter` knows. Each runs in a process of its own."""
