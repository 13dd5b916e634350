# Each step of a proof has a test that fails without it.
python tests/mutants/run.py
