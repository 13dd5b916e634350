site_name: extremal
site_description: Certified, arbitrary-precision extrema of linear systems
copyright: MIT licence, the extremal contributors
use_directory_urls: false # so that the built site also opens from disk
hooks: [docs/tools/layout.py]
watch: [README.md, CONTRIBUTING.md, proofs]
theme:
  name: material
  font: false
  features: [content.code.copy, navigation.sections]
markdown_extensions:
  - pymdownx.superfences
  - toc:
      permalink: true
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

# Paths are from the top of the repository. The written proofs are added by the hook.
nav:
  - Home: README.md
  - Walkthroughs:
      - docs/walkthroughs/generate.md
      - docs/walkthroughs/validate.md
      - docs/walkthroughs/property-tests.md
  - Analysing a system:
      - docs/systems.md
      - docs/analyze.md
      - docs/step.md
      - docs/discrete.md
      - docs/dead-time.md
      - docs/frequency.md
      - docs/optimize.md
      - docs/python.md
      - docs/migrating.md
  - The papers:
      - docs/formulas.md
      - docs/design.md
      - docs/equations.md
      - docs/ledger.md
      - docs/claims.md
  - Testing other software:
      - docs/corpus.md
      - docs/generate.md
      - docs/validate.md
      - docs/testing.md
      - docs/scorecard.md
  - Reference:
      - docs/commands.md
      - docs/api.md
      - docs/formats.md
      - docs/tables.md
      - docs/limits.md
      - docs/performance.md
  - Why to trust it:
      - docs/guarantee.md
      - docs/method.md
      - docs/verify.md
      - docs/proofs.md
      - docs/architecture.md
      - CONTRIBUTING.md
