"""Formats that socbench does not read, recognised so that they can be refused by name."""

import re

_NUMBER = r"[-+]?[\d.]+(?:[eEdD][-+]?\d+)?"
_SIGNS = {
    # After any comments: the counts of matrices and of blocks, the blocks, the costs, an entry.
    "SDPA": rf'(?:["*].*\n)*+\s*\d+\b(?![ \t]+\d).*\n\s*\d+\b(?![ \t]+\d).*\n.*\n.*\n'
    rf"\s*(?:\d+[ \t,]+){{4}}{_NUMBER}\s*\n",
    "MathOptFormat (JSON)": r'(?s)\s*\{.*"(?:variables|objective|constraints)"\s*:',
    "AMPL's .nl": r"[gb]\d+ \d+ \d+ \d+",
    "OSiL": r"(?s)\s*<.*<osil",
    "MOSEK's PTF or OPF": r"(?:#.*\n|\s)*+(?:Task\b|\[(?:comment|variables|hints|objective)\b)",
    "SIF": r"(?sm).*^NAME\b.*^GROUPS\b",
    "lp_solve's LP": r"(?is)\s*(?:/\*.*?\*/\s*)*+(?:min|max)\w*\s*:",
}


def name_of(head: str) -> str | None:
    return next((name for name, sign in _SIGNS.items() if re.match(sign, head)), None)
