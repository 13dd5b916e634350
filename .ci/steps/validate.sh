# The examples, run as their readers would run them. The adapters' tools are run by the tests.
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT

pytest -q examples/test_my_functions.py

cc -std=c99 -Wall -Wextra -Werror -o "$scratch/second_order" examples/second_order.c -lm
extremal validate --command "$scratch/second_order" --task step --rtol 1e-9 --allow-ill-conditioned
