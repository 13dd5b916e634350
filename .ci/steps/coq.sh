# From a copy installed outside the checkout: the ledger with its .v files, exports with an audit
# of their axioms, and a seeded sample of the corpus.
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT

checkout=$PWD
pip install -q --no-deps --target "$scratch/site" .
cd "$scratch"
export PYTHONPATH="$scratch/site"
python -c "from extremal.coq.library import proofs_directory as d; assert d().is_relative_to('$(pwd -P)')"

python -m extremal claims --check --coq | tail -n 3

python -m extremal prove "1/(s+1)^5" --controller 0.5 --step --out step.v --check &
python -m extremal prove "z/(z^2-z+0.5)" --until 10 --out samples.v --check
wait $!
python "$checkout/benchmarks/prove_corpus.py" --sample 30 --digits 6 --until --jobs 2
