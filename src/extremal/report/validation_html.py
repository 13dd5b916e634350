"""A validation as one page that needs no other file, and runs no script."""

from __future__ import annotations

from importlib.resources import files

from jinja2 import Environment, StrictUndefined

from extremal.report import validation as text
from extremal.report import validation_plots as plots
from extremal.validate.showing import printable, short
from extremal.validate.validation import Validation

_MOST_LISTED = 2000


def validation_html(validation: Validation, worst: int = 5) -> str:
    source = files(__package__).joinpath("validation.html").read_text(encoding="utf-8")
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    faults = [*validation.failures, *validation.undecided, *validation.excused]
    listed = [
        [
            printable(judged.case.id),
            verdict.quantity,
            verdict.outcome.label
            + ", ill-conditioned" * verdict.ill_conditioned
            + ", excused" * verdict.excused,
            short(verdict.got),
            short(verdict.expected, 17),
            printable(verdict.note),
        ]
        for judged, verdict in faults[:_MOST_LISTED]
    ]
    return environment.from_string(source).render(
        title=text.title(validation),
        setting=text.setting_line(validation),
        passed=validation.passed,
        conclusion=text.conclusion(validation),
        warnings=[printable(warning) for warning in validation.warnings],
        bars=plots.histogram(validation),
        quantities=(text.QUANTITY_HEADERS, text.quantity_rows(validation.tallies())),
        flags=(text.FLAG_HEADERS, text.flag_rows(validation.tallies(by_flag=True))),
        worst=[
            (text.heading(*pair), text.details(*pair), plots.picture(*pair))
            for pair in validation.worst(worst)
        ],
        listed=(["id", "quantity", "outcome", "got", "true", "note"], listed),
        total=len(faults),
        frame=plots,
    )
