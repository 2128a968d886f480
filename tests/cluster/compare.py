"""usage: compare.py BINARY LOCAL_WAREHOUSE CLUSTER_FLAG...

Runs all 22 reports on the cluster, with and without rollups, and holds each against the embedded engine's."""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

binary, local, cluster = sys.argv[1], ["--warehouse", sys.argv[2]], sys.argv[3:]


def tables(*arguments):
    done = subprocess.run([binary, *arguments, "--format", "json"], capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, f"{arguments}: {done.stderr}"
    document = json.loads(done.stdout)
    assert not any("this machine" in warning for warning in document["warnings"]), f"{arguments} was not sent"
    return document["tables"]


def commonest(column, table):
    sql = f"SELECT {column} AS v FROM {table} WHERE {column} IS NOT NULL GROUP BY 1 ORDER BY count(*) DESC, 1 LIMIT 1"
    return tables(*local, "sql", sql)[0]["rows"][0]["v"]


def search(table):
    return f"--securities-party {commonest('securities_party_bic', table)}"


def has_content(row):
    return "row_kind" not in row or any(isinstance(value, int) and value > 0 for value in row.values())


cash, securities = "--period 2026-03 --currency EUR", "--period 2026-03 --settlement-type UNIT"
bank, depository = (f"--as {commonest(owner, 'instructions')}" for owner in ("ncb_bic", "csd_bic"))
summaries = [
    *(f"{report} {cash}" for report in ("SCT01", "SCT03", "SCT05", "CMB01", "COL01", "RES01", "INX05")),
    *(f"{report} {securities}" for report in ("SST03", "RAL01", "RES02")),
    f"SCT02 {cash} {bank}",
    f"SCT04 --period1 2026-03-23 --period2 2026-03-24 --currency EUR {bank}",
    f"SST01 {securities} --currency EUR",
    f"SST02 {securities} {depository}",
]
lists = [
    f"INX01 --reference {commonest('actor_reference', 'finalised_instructions')}",
    f"INX02 {search('finalised_instructions')}",
    f"INX03 --reference {commonest('actor_reference', 'finalised_restrictions')}",
    f"INX04 {search('finalised_restrictions')}",
    f"INX06 {search('cancellations')}",
    f"INX07 {search('amendments')}",
    "INX08",
    f"INX09 {bank}",
]


def compare(run):
    expected = tables(*local, "run", *run.split(), "--no-rollups")
    assert any(has_content(row) for table in expected for row in table["rows"]), f"{run} has nothing to compare"
    for flags in ([], ["--no-rollups"]) if run in summaries else ([],):
        assert tables("run", *run.split(), *flags, *cluster) == expected, f"{run} {flags} differs on the cluster"
    return run.split()[0]


with ThreadPoolExecutor(3) as pool:
    reports = set(pool.map(compare, summaries + lists))
assert len(reports) == 22
print("all 22 reports, with and without rollups, are identical to the embedded engine's")
