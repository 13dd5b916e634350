"""The ledger as text, and as the page docs/claims.md."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from textwrap import fill

from extremal.ledger.evidence import About, ClaimVerdict, Evidence, EvidenceKind, Support
from extremal.ledger.results import PAPERS, Claim, Ledger
from extremal.report.tables import table

# What a reader must know first, each with the claims that it rests on.
HEADLINES = {
    "GZ2014's oscillatory designs are not optimal. Each has an extremum at the promised time, but "
    "that time is not stationary in the roots. The second-order design misses the time as well.": (
        "GZ2014/theorem-7",
        "GZ2014/third-order-design",
        "GZ2014/pair-design",
    ),
    "The conditions tau = a_(n-1)/a_n and D_n(tau) = 0 are necessary, as the paper says, but not "
    "sufficient. Whether tau is stationary depends on the roots alone, unless a mode vanishes. "
    "Where one does, the need for D_n(tau) = 0 rests on a written proof.": (
        "GZ2014/theorem-2",
        "GZ2014/theorem-3",
        "GZ2014/theorem-5",
    ),
    "The explicit formula for A_k has the wrong sign for even n.": (
        "G2009/explicit-coefficients",
        "GZ2016a/explicit-coefficients",
    ),
    "c2/c1 is one choice of common root, not a consequence of having one.": (
        "GZ2016a/common-root",
        "GZ2016b/common-root",
    ),
    "A vanishing mode does not make the error least, and neither does c2 = 0. The compensator's "
    "settings are not optimal.": (
        "GZ2016a/two-modes-are-least",
        "GZ2016a/compensator-optimum",
        "GZ2016b/zero-slope-is-least",
    ),
    "G2009's formulas give an extremum only where their times agree.": ("G2009/added-equations",),
    "GZ2016b's conditions for a positive aperiodic transient are not necessary.": (
        "GZ2016b/positive-aperiodic",
    ),
}
_MEANINGS = {
    ClaimVerdict.HOLDS: "True as stated, under its hypotheses.",
    ClaimVerdict.MISPRINT: "A legible symbol or digit is off. The corrected form is proved.",
    ClaimVerdict.CONDITIONAL: "True under a further hypothesis, which is stated.",
    ClaimVerdict.FAILS: "There is a certified counterexample.",
    ClaimVerdict.UNREADABLE: "Our scan is damaged, so the paper is not judged. "
    "A derived form is proved.",
}
_SUPPORTS = {
    Support.IN_FULL: "Machine-checked in full (one order, an example or a counterexample)",
    Support.EVERY_N: "Machine-checked for every n",
    Support.LOW_ORDERS: "Machine-checked for n up to 5",
    Support.WRITTEN: "Rests on a written proof, which is not machine-checked",
}
_CORRECTIONS = {
    ClaimVerdict.MISPRINT: "Corrected",
    ClaimVerdict.CONDITIONAL: "Condition",
    ClaimVerdict.UNREADABLE: "Derived",
}
_KINDS = {
    EvidenceKind.IDENTITY: "exact identity",
    EvidenceKind.ENCLOSURE: "certified enclosure",
    EvidenceKind.COQ: "Coq",
    EvidenceKind.WRITTEN: "written proof, not machine-checked",
}
_SUBJECTS = {
    About.PRINTED: "As printed",
    About.CORRECTED: "Corrected",
    About.RESTRICTED: "Under the condition",
    About.PREMISE: "Premise",
    About.INSTEAD: "Instead",
}
_WIDTH = 100


def where(claim: Claim) -> str:
    """Such as "Theorem 1, (14)-(18)"."""
    parts = list(claim.places)
    for _, run in groupby(enumerate(claim.equations), lambda pair: pair[1] - pair[0]):
        first, *rest = (number for _, number in run)
        parts.append(f"({first})" + "".join(f"-({last})" for last in rest[-1:]))
    return ", ".join(parts)


def _verdict(claim: Claim) -> str:
    return ", ".join([claim.verdict or "no verdict", *claim.caveats])


def _piece(claim: Claim, piece: Evidence) -> str:
    if piece.kind is EvidenceKind.UNREADABLE:
        return f"Can't be read in our scan: {piece.what}."
    subject = _SUBJECTS[piece.about]
    if any(other.kind is EvidenceKind.UNREADABLE for other in claim.evidence):
        subject = "As far as it is legible" if piece.about is About.PRINTED else subject
        subject = "Derived" if claim.verdict is ClaimVerdict.UNREADABLE else subject
    outcome = "argued" if piece.kind is EvidenceKind.WRITTEN else "true" if piece.true else "false"
    detail = f" [{piece.detail}]" if piece.detail else ""
    return f"{subject}, {outcome} ({_KINDS[piece.kind]}): {piece.what}{detail}."


def _parts(claim: Claim) -> Iterator[tuple[str, str]]:
    yield "Statement", claim.statement
    if claim.quotation:
        yield "The paper's words", f'"{claim.quotation}"'
    if claim.reading:
        yield "Two readings", claim.reading
    yield "Hypotheses", claim.hypotheses
    if claim.correction:
        yield (
            _CORRECTIONS.get(claim.verdict or ClaimVerdict.FAILS, "What is true"),
            claim.correction,
        )
    if claim.note:
        yield "Note", claim.note
    if claim.support:
        yield "Support", f"{_SUPPORTS[claim.support]}."


def _wrapped(text: str, first: str, later: str) -> str:
    return fill(text, _WIDTH, initial_indent=first, subsequent_indent=later, break_on_hyphens=False)


def claim_text(claim: Claim) -> str:
    lines = [f"{claim.id}, {where(claim)}: {_verdict(claim)}"]
    lines += [_wrapped(f"{name}: {text}", "  ", "    ") for name, text in _parts(claim)]
    lines += [_wrapped(_piece(claim, piece), "  - ", "    ") for piece in claim.evidence]
    return "\n".join(lines)


def _support_counts(claims: Sequence[Claim]) -> list[tuple[str, str]]:
    counts = Counter(claim.support for claim in claims)
    return [(text, str(counts[support])) for support, text in _SUPPORTS.items() if counts[support]]


def _tally(claims: Sequence[Claim]) -> str:
    counts = Counter(claim.verdict or "no verdict" for claim in claims)
    listing = ", ".join(f"{verdict} {count}" for verdict, count in counts.most_common())
    return f"{len(claims)} claim{'s' * (len(claims) != 1)}: {listing}." if claims else "No claims."


def ledger_text(ledger: Ledger) -> str:
    """In full where claims were asked for by id or equation. Otherwise one line for each."""
    asked = ledger.problem
    if asked["ids"] or asked["equation"]:
        blocks = [claim_text(claim) for claim in ledger.claims]
    else:
        rows = [(c.id, _verdict(c), where(c)) for c in ledger.claims]
        blocks = [table(["Claim", "Verdict", "Where"], rows)] if rows else []
        if not (asked["paper"] or asked["verdict"] or ledger.checked):
            blocks.append("\n".join(_wrapped(text, "- ", "  ") for text in HEADLINES))
        blocks += ["`extremal claims ID` shows a claim with its evidence."] * bool(rows)
    lines = [_tally(ledger.claims)]
    if len(ledger.claims) > 1:
        lines += [f"  {text}: {count}" for text, count in _support_counts(ledger.claims)]
    if not ledger.checked:
        lines.append("These are the recorded outcomes. --check runs the evidence again.")
    elif ledger.failures:
        lines.append("The check FAILED:")
    else:
        lines.append("The evidence was run again, and every verdict follows.")
    lines += [f"  {reason}" for reason in ledger.reasons]
    if ledger.compiled:
        lines.append(f"coqc accepts {', '.join(ledger.compiled)}, with only standard axioms.")
    return "\n\n".join([*blocks, "\n".join(lines)])


def _link(claim: Claim) -> str:
    return f"[{claim.id}](#{claim.id.lower().replace('/', '')})"


def ledger_markdown(claims: Sequence[Claim]) -> str:
    by_id, counts = {c.id: c for c in claims}, Counter(c.verdict for c in claims)
    first = [
        f"- {text} ({', '.join(_link(by_id[name]) for name in ids)})"
        for text, ids in HEADLINES.items()
        if all(name in by_id for name in ids)
    ]
    meanings = [(f"`{name}`", str(counts[name]), text) for name, text in _MEANINGS.items()]
    blocks = [
        "# The ledger of claims",
        "What is true of each theorem, numbered formula and numerical example of the four papers. "
        "`extremal claims --markdown` writes this page. [ledger.md](ledger.md) describes the "
        "evidence and how to run it again.",
        *(["## What to know first", "\n".join(first)] if first else []),
        "## Verdicts",
        table(["Verdict", "Claims", "Meaning"], meanings, "github"),
        table(["Support of the verdict", "Claims"], _support_counts(claims), "github"),
        "We had only scans of the papers, so even a legible misprint may be the scan's and not "
        "the authors'. Quotations give the formulas in plain text. "
        "Throughout, M is the monic characteristic polynomial with the coefficients a_k and the "
        "roots s_k, c_i is the initial value of x^(i-1), X = L/M is the transform of x, and tau is "
        "the time of an extremum. Names in `this type` are functions of `extremal.theory`.",
    ]
    for paper, group in groupby(claims, lambda claim: claim.paper):
        listed = list(group)
        rows = [(_link(c), where(c), _verdict(c)) for c in listed]
        blocks += [f"## {paper}", f"{PAPERS[paper]}."]
        blocks.append(table(["Claim", "Where", "Verdict"], rows, "github"))
        for claim in listed:
            blocks += [f"### {claim.id}", f"{where(claim)}: **{_verdict(claim)}**"]
            blocks += [f"*{name}.* {text}" for name, text in _parts(claim)]
            blocks.append("\n".join(f"- {_piece(claim, piece)}" for piece in claim.evidence))
    return "\n\n".join(blocks)
