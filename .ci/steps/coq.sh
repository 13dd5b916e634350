# The ledger and every .v file, from a copy installed outside the checkout; then fresh exports.
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT

pip install -q --no-deps --target "$scratch/site" .
cd "$scratch"
export PYTHONPATH="$scratch/site"
python -c "from extremal.coq.library import proofs_directory as d; assert d().is_relative_to('$(pwd -P)')"

python -m extremal claims --check --coq | tail -n 3

python -m extremal prove --den 1,6,11,6 --initial 1,1,3 --out peak.v --check
for system in \
  "--den 1,3,1 --initial 0,1" \
  "--den 1,0.1,1 --initial 0,1" \
  "--roots -1,-1,-1+2j,-1-2j --num 1 --digits 20"; do
  # shellcheck disable=SC2086
  python -m extremal prove $system --out peak.v >/dev/null
  coqc -q peak.v
done
