"""Assertions that test your own function against certified values. See docs/testing.md."""

from extremal.testing.assertions import (
    KnownFailureWarning,
    assert_close,
    assert_corpus,
    assert_correct,
)
from extremal.testing.corpus_case import CorpusCase

__all__ = ["CorpusCase", "KnownFailureWarning", "assert_close", "assert_corpus", "assert_correct"]
