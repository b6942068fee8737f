import numpy as np
import pandas as pd
import pytest
from scipy.stats import ttest_1samp

import socbench as sb


def runs(costs, noise=0.0, seed=0, replicates=3, solver="a"):
    rng = np.random.default_rng(seed)
    rows = [
        (f"p{k}", solver, "solved", cost * np.exp(noise * rng.normal()))
        for k, cost in enumerate(costs)
        for _ in range(replicates)
    ]
    return pd.DataFrame(rows, columns=["instance", "solver", "status", "time"])


def test_gains_losses_and_the_interval():
    result = sb.compare(runs([1, 1, 1, np.inf, 1, 1]), runs([2, 4, 1, 1, np.inf]))
    row = result.summary.iloc[0]
    assert row[["instances", "gained", "lost", "ratio"]].tolist() == pytest.approx([5, 1, 1, 2])
    interval = ttest_1samp(np.log([2, 4, 1]), 0).confidence_interval()
    assert [row["low"], row["high"]] == pytest.approx(np.exp(interval))
    assert [line[1] for line in result.tables[1].rows] == ["p3", "p4", "p1", "p0"]
    assert "Run only before, and left out: 1" in str(result)


def test_noise_is_told_from_a_change():
    def verdicts(factor):
        pairs = ((runs([1] * 8, 0.1, k), runs([factor] * 8, 0.1, 100 + k)) for k in range(10))
        return [sb.compare(*pair).summary["beyond noise"][0] for pair in pairs]

    assert verdicts(1.0).count("yes") <= 1 and verdicts(1.3) == ["yes"] * 10
    once = sb.compare(runs([1, 2], replicates=1), runs([3, 4], replicates=1))
    assert once.summary["beyond noise"][0] == "unknown"


@pytest.mark.parametrize(("after", "code"), [([1.1, 1], 0), ([2, 2], 1), ([0.1, np.inf], 1)])
def test_a_threshold_sets_the_exit_status(cli, after, code):
    runs([1, 1]).to_csv("old.csv"), runs(after).to_csv("new.csv")
    assert cli("compare", "old.csv", "new.csv", "threshold=1.2")[0] == code
    assert cli("compare", "old.csv", "new.csv")[0] == 0


def test_two_solvers(cli):
    pd.concat([runs([1, 2]), runs([3, 6], solver="b")]).to_csv("runs.csv", index=False)
    assert sb.compare("a", "b", runs=".").summary["ratio"][0] == pytest.approx(3)
    assert sb.compare(".", solvers="b,a").summary["ratio"][0] == pytest.approx(1 / 3)
    assert "unknown solver" in cli("compare", "a", "c", "runs=.")[2]
    assert "needs two" in cli("compare", "runs.csv")[2]


def test_other_data_are_not_compared():
    old, new = (runs([1, c]).assign(format_version=1, instance_fingerprint="x") for c in (1, 9))
    new.loc[new["instance"] == "p1", "instance_fingerprint"] = "y"
    result = sb.compare(old, new)
    assert result.summary["ratio"][0] == 1 and "different data" in str(result)
