"""A MkDocs hook that gives the site the repository's layout, so that a link works in both."""

from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

ROOT = Path(__file__).parents[2]
PUBLISHED = [
    "README.md",
    "CONTRIBUTING.md",
    "CITATION.cff",
    "LICENSE",
    "docs/**/*.md",
    "docs/images/*",
    "examples/*.*",
    "proofs/**/*.md",
    "proofs/**/*.v",
]


def _paths(pattern: str) -> list[str]:
    return [path.relative_to(ROOT).as_posix() for path in sorted(ROOT.glob(pattern))]


def on_config(config: MkDocsConfig) -> None:
    config.nav.append({"Written proofs": _paths("proofs/**/*.md")})


def on_files(files: Files, config: MkDocsConfig) -> Files:
    theme = [file for file in files if file.src_dir != config.docs_dir]
    ours = [
        File(path, str(ROOT), config.site_dir, config.use_directory_urls)
        for pattern in PUBLISHED
        for path in _paths(pattern)
    ]
    return Files([*theme, *ours])
