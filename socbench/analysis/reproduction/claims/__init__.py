"""The verdicts on a paper's claims, with their evidence. docs/verdicts.md states the rules."""

from socbench.analysis.reproduction.claims.files import COLUMNS, read_claims, write_claims
from socbench.analysis.reproduction.claims.judgement import CLAIM_VERDICTS, control_trials, judge

__all__ = ["CLAIM_VERDICTS", "COLUMNS", "control_trials", "judge", "read_claims", "write_claims"]
