# The corpus is what its definitions give, byte for byte, and another language can read it.
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT

cp -r reference_data "$scratch/rebuilt"
rm "$scratch"/rebuilt/{*.jsonl,*.json}
python -m extremal.reference.golden "$scratch/rebuilt"
diff -rq reference_data "$scratch/rebuilt" || {
  echo "To rebuild the corpus: python -m extremal.reference.golden reference_data" >&2
  exit 1
}

node examples/read_corpus.mjs reference_data | tee "$scratch/read"
grep -Eq '^[1-9][0-9]+ overshoots agree$' "$scratch/read"
