"""Tables, verdicts, profiles, figures and the report: pure functions of the rows."""
