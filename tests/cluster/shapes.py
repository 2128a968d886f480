"""usage: shapes.py BINARY LOCAL_WAREHOUSE CLUSTER_FLAG...

Holds each query of shapes.sql, run with the cluster's flags, against the embedded engine's result."""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

binary, local, cluster = sys.argv[1], ["--warehouse", sys.argv[2]], sys.argv[3:]


def result(query, flags):
    command = [binary, "sql", query, *flags, "--format", "json"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, f"{query}: {done.stderr}"
    return json.loads(done.stdout)


def compare(line):
    query, _, kept_here_by = line.partition(" -- ")
    expected, found = result(query, local), result(query, cluster)
    assert found["tables"] == expected["tables"], f"{query} gives {found['tables']} on the cluster"
    said = " ".join(found["warnings"])
    assert kept_here_by in said if kept_here_by else not said, f"{query} says: {said}"
    return bool(kept_here_by)


lines = [line for line in Path(__file__).with_suffix(".sql").read_text().splitlines() if not line.startswith("--")]
with ThreadPoolExecutor(3) as pool:
    kept = sum(pool.map(compare, lines))
print(f"{len(lines)} shapes of query agree with the embedded engine; {kept} of them say that they ran here")
