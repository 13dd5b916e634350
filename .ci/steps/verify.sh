# The independent checker must confirm every case of the corpus, and must have read them all.
cases=$(cat reference_data/*.jsonl | wc -l)
status=0
report=$(extremal verify reference_data --jobs 0) || status=$?
echo "$report"
[ "$status" = 0 ]
grep -q "^Checked $((cases)) records: $((cases)) confirmed," <<<"$report"
