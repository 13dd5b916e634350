# The generated pages match the source, and the manual builds as a site with no broken link.
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT

pip install -q -e ".[docs]"
python docs/tools/reference.py --check
mkdocs build --strict --site-dir "$scratch"
