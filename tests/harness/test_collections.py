"""The catalogue, and a small collection that a local server offers."""

import csv
import hashlib
import io
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

import socbench as sb
from socbench.collections import cache, choice, collection
from socbench.collections.catalogue import Entry, entries_of
from socbench.collections.choice import chosen
from socbench.collections.collection import all_collections
from socbench.harness import plan
from tests.oracles import read_rows

SOURCES = {name: found.source for name, found in all_collections().items()}
NETLIB = SOURCES["netlib"]


def test_the_catalogues(monkeypatch):
    monkeypatch.delenv("SOCBENCH_MIRROR")
    counts = {name: len(entries_of(source)) for name, source in SOURCES.items()}
    assert counts.items() >= {"fclib": 3223, "maros_meszaros": 138, "dimacs": 47}.items()
    hs35, chute = entries_of(SOURCES["maros_meszaros"])["HS35"], "Chute-ndof-768-nc-47-29"
    assert (hs35.n, hs35.reference_value) == (3, pytest.approx(1 / 9))
    assert hs35.address.startswith("https://raw.githubusercontent.com/qpsolvers/maros")
    assert hs35.address.endswith(f"/{hs35.source.commit}/data/HS35.mat")
    entry = entries_of(SOURCES["fclib"])[chute]
    assert (entry.contacts, entry.n, entry.kind) == (47, 235, "global_rolling")
    assert entry.address.startswith("https://media.githubusercontent.com/media/Frictional")


def test_choosing(caplog):
    def names(source="maros_meszaros", **keys):
        return [entry.name for entry in chosen(SOURCES[source], **keys)]

    assert names(names=["hs35", "DUAL2"]) == ["DUAL2", "HS35"]
    assert len(names(names="LISWET*")) == 12
    assert names(family="HS", min_n=4, max_n=4) == ["HS76"]
    assert (
        len(names("fclib", family="Capsules"))
        == 449
        > len(names("fclib", family="Local/siconos/Capsules"))
    )
    few = names(sample=5, seed=1)
    assert len(few) == 5 and set(few) < set(names(sample=9, seed=1)) and few != names(sample=5)
    assert len(names("dimacs")) == 24 and "set aside: 23" in caplog.text
    assert "beam7" not in names("cblib", max_mb=50) and "does not know" in caplog.text
    for keys, cause in (
        ({"names": "HS36"}, "did you mean HS"),
        ({"family": "none"}, "unknown family"),
        ({"max_n": 1}, "meets all conditions"),
    ):
        with pytest.raises(sb.InputError, match=cause):
            names(**keys)


class Handler(SimpleHTTPRequestHandler):
    def copyfile(self, source, target):
        self.server.asked.append(Path(self.path).stem)
        target.write(source.read()[: 9 if self.server.breaks_off else None])

    def log_message(self, *_):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    """In Netlib's place: min x with x >= 1, 2 and 3. The last one's reference is wrong."""
    folder, entries = tmp_path / "host" / NETLIB.repository / NETLIB.commit, {}
    folder.mkdir(parents=True)
    for name, bound, value in (("one", 1, 1.0), ("two", 2, 2.0), ("three", 3, 3.01)):
        (folder / f"{name}.lp").write_bytes(data := f"min\nx\nst\nx >= {bound}\nend\n".encode())
        entries[name] = Entry(
            *(NETLIB, name, "toy", f"{name}.lp", f"sha256:{hashlib.sha256(data).hexdigest()}"),
            **{"bytes": len(data), "n": 1, "outcome": "solved", "reference_value": value},
        )
    blob = subprocess.check_output(["git", "hash-object", folder / "two.lp"], text=True).strip()
    entries["two"] = replace(entries["two"], checksum=f"git:{blob}", bytes=None)
    for module in (choice, collection):
        monkeypatch.setattr(module, "entries_of", lambda source: entries)
    plan._chosen.cache_clear()
    host = ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=tmp_path / "host"))
    host.asked, host.breaks_off, host.folder, host.entries = [], False, folder, entries
    threading.Thread(target=host.serve_forever, args=[0.01], daemon=True).start()
    monkeypatch.setenv("SOCBENCH_MIRROR", f"http://127.0.0.1:{host.server_port}")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setenv("SOCBENCH_DATA", str(tmp_path / "data"))
    yield host
    host.shutdown(), host.server_close(), plan._chosen.cache_clear()


def stored():
    return sorted(path.name for path in cache.home().rglob("*") if path.is_file())


def test_only_what_is_chosen_and_missing_is_fetched(server, cli):
    code, output, _ = cli("fetch", "netlib", "names=[one,two]")
    assert code == 0 and "2 files, 0.02 kB without the 1 whose size" in output
    assert cli("fetch", "netlib")[0] == 0 and server.asked == ["one", "two", "three"]
    rows = list(csv.DictReader(io.StringIO(cli("fetch", "netlib", "list=true")[1])))
    assert rows[0]["address"].endswith("/one.lp") and rows[0]["licence"] == NETLIB.licence


def test_a_bad_download_leaves_nothing(server, cli):
    server.breaks_off = True
    assert cli("fetch", "netlib")[0] == 1 and stored() == []
    server.breaks_off = False
    (server.folder / "one.lp").unlink()
    (server.folder / "two.lp").write_text("other")
    code, _, error = cli("fetch", "netlib")
    assert code == 1 and "404" in error and "checksum" in error and stored() == ["three.lp"]


def test_an_interrupt_leaves_nothing(server):
    def interrupt(count):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        cache.download(server.entries["one"], interrupt)
    assert stored() == []


def test_workers_fetch_at_once_and_mend_a_spoilt_copy(server):
    with ThreadPoolExecutor(8) as pool:
        (path,) = set(pool.map(cache.retrieved, [server.entries["one"]] * 16))
    assert stored() == ["one.lp"]
    path.write_text(path.read_text().replace("1", "7"))
    assert sb.solve(sb.generate("netlib", names="one")).objective == pytest.approx(1)


def test_a_copy_serves_without_a_network(server, cli, monkeypatch):
    monkeypatch.setenv("SOCBENCH_MIRROR", "http://127.0.0.1:9")
    code, _, error = cli("run", "problem=netlib", "workers=0")
    assert code == 2 and "from=FOLDER" in error
    (server.folder / "two.lp").rename(server.folder / "any name")
    (server.folder / "three.lp").write_text("min\nx\nst\nx >= 4\nend\n")
    code, _, error = cli("fetch", "netlib", "from=host")
    assert code == 1 and "Not found in host: three" in error and stored() == ["one.lp", "two.lp"]
    assert cli("run", "problem=netlib", "workers=0", "out=o")[0] == 0
    assert [row["instance"] for row in read_rows("o/runs.csv")] == ["one", "two"]


def test_rows_have_their_facts_and_a_contradiction_is_reported(server, cli):
    code, output, _ = cli("run", "-m", "problem=netlib", "solver=auto,scs", "workers=0", "out=o")
    rows = {row["instance"]: row for row in read_rows("o/runs.csv") if row["solver"] == "auto"}
    expected = {"family": "toy", "reference_value": "2.0", "nonzeros": "1", "cones": "0"}
    assert code == 0 and rows["two"].items() >= expected.items()
    assert [rows[name]["contradicts_reference"] for name in ("two", "three")] == ["False", "True"]
    for text in (output, cli("table", "o")[1], cli("profile", "o")[1]):
        assert "auto on three, scs on three" in " ".join(text.split())
    again = cli("run", "problem=netlib", "problem.names=[two]", "workers=0", "out=o")[1]
    assert "0 trials run, 1 reused" in again


def test_an_outcome_can_be_contradicted_too(server):
    entry = replace(server.entries["one"], outcome="infeasible", reference_value=None)
    assert collection.contradicts(entry, "solved", 1.0, 1e-8)
    assert not collection.contradicts(entry, "infeasible", float("inf"), 1e-8)


def test_a_glob_downloads_no_collection(cli):
    assert "netlib" not in cli("run", "-m", "problem=glob(*l*)", "--cfg", "job")[1]


def test_a_paper_states_totals_and_wins_on_a_collection(server, cli):
    for solver, counts in (("a", "[1, 5, 9]"), ("b", "[4, 5, 3]")):
        Path(f"{solver}.py").write_text(
            "import socbench as sb\ndef solve(task):\n    b = task.problem.b[0]\n"
            f"    return sb.Answer(([b], [1.0]), 'converged', {counts}[round(b) - 1])\n"
        )
    shown = {"sum": 15, "max": 9, "wins": 0.667, "worst_ratio": 3}
    show = {name: f"iterations:{name}" for name in shown} | {
        "rate": "time/iterations",
        "k": "solved",
    }
    Path("table1.yaml").write_text(
        f"common: {{problem: netlib, fixed: true, show: {show}}}\n"
        "rows: {toy: {problem.family: toy}}\ncolumns: {A: {solver: a.py}, B: {solver: b.py}}\n"
    )
    published = shown | {"rate": 0.1, "k": 3}
    lines = [f"toy,A {name},{value},," for name, value in published.items()] + ["toy,B sum,13,,"]
    Path("table1.csv").write_text("\n".join(["row,column,published,flag,note", *lines]))
    code, _, error = cli("reproduce", f"paper={Path.cwd()}", "workers=0", "out=o")
    assert code == 0, error
    verdicts = {
        r["column"]: r["verdict"] for r in read_rows(next(Path("o").rglob("comparison.csv")))
    }
    assert {verdicts[f"A {name}"] for name in (*shown, "k")} == {"exact"}
    assert (verdicts["A rate"], verdicts["B sum"]) == ("not_comparable", "differs")
