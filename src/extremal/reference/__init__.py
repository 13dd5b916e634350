"""Reference values: the golden corpus, and certified results for tables of problems."""

from extremal.reference.corpus import corpus_directory, flag_notes, load_corpus
from extremal.reference.problems import Problem, read_problems
from extremal.tasks.table import TASKS, solve

__all__ = [
    "TASKS",
    "Problem",
    "corpus_directory",
    "flag_notes",
    "load_corpus",
    "read_problems",
    "solve",
]
