"""Rebuilds the corpus: `python -m extremal.reference.golden reference_data`."""

from extremal.reference.golden.building import command

if __name__ == "__main__":
    command(prog_name="python -m extremal.reference.golden")
