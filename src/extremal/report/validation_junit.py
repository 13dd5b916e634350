"""A validation as JUnit XML: one test for each case."""

from __future__ import annotations

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from extremal.report.validation import conclusion, failure_text, heading, title
from extremal.validate.showing import printable
from extremal.validate.validation import CaseResult, Validation
from extremal.validate.verdicts import Outcome

_ERRORS = (Outcome.CRASH, Outcome.TIMEOUT, Outcome.GARBAGE, Outcome.UNDECIDED)


def validation_junit(validation: Validation) -> str:
    root = Element("testsuites")
    suite = SubElement(root, "testsuite", name=f"extremal validate: {title(validation)}")
    for judged in validation.judged:
        name, group = printable(judged.case.id), f"extremal.{judged.case.kind}"
        _describe(SubElement(suite, "testcase", classname=group, name=name), judged)
    if not validation.compared:
        test = SubElement(suite, "testcase", classname="extremal", name="something was compared")
        SubElement(test, "failure", message=conclusion(validation))
    suite.set("tests", str(len(suite)))
    for key, tag in (("failures", "failure"), ("errors", "error"), ("skipped", "skipped")):
        suite.set(key, str(len(suite.findall(f"testcase/{tag}"))))
    if validation.warnings:
        SubElement(suite, "system-err").text = "\n".join(map(printable, validation.warnings))
    indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{tostring(root, encoding="unicode")}\n'


def _describe(test: Element, judged: CaseResult) -> None:
    faults = [v for v in judged.verdicts if v.fails or v.outcome is Outcome.UNDECIDED]
    if faults:
        first = max(faults, key=lambda verdict: verdict.severity)
        tag = "error" if first.outcome in _ERRORS else "failure"
        element = SubElement(test, tag, type=first.outcome.value, message=heading(judged, first))
        element.text = "\n\n".join(failure_text(judged, verdict) for verdict in faults)
    elif any(verdict.excused for verdict in judged.verdicts):
        SubElement(test, "skipped", message="an excused failure")
    elif not any(verdict.outcome.is_right for verdict in judged.verdicts):
        SubElement(test, "skipped", message="nothing to compare")
