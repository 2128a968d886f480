"""Holds seeded random queries against DuckDB's answers, to find plans that DataFusion or Ballista gets wrong.

Run it with many seeds whenever one of them is upgraded."""

import argparse
import json
import random
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from itertools import product
from pathlib import Path

import duckdb
import expressions
import relations

SAMPLES = Path(__file__).parents[2] / "sample-data" / "t2s"
TABLES = ("instructions", "parties", "securities", "securities_accounts", "securities_postings")
# Under a scope, DuckDB holds only the rows that a plain SELECT shows.
SCOPES = ((), ("--as", "CSDADEFFXXX"))
KINDS = {"relations": relations.query, "expressions": expressions.query}


def comparable(rows):
    def exact(value):
        if value is None:
            return None
        return Decimal(str(value)) if re.fullmatch(r"-?[\d.]+(E-\d+)?", str(value)) else str(value)

    return [[exact(value) for value in row] for row in rows]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("--seeds", type=int, default=400, help="of each kind")
    parser.add_argument("--kind", choices=KINDS, action="append")
    parser.add_argument("--cluster", help="a scheduler whose executors are on this machine")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:

        def tallyhouse(*arguments):
            command = [options.binary, "--warehouse", f"{folder}/warehouse", *arguments]
            done = subprocess.run(command, capture_output=True, text=True, timeout=120)
            if done.returncode:
                raise RuntimeError(done.stderr)
            return done.stdout

        tallyhouse("load", SAMPLES)
        oracles = {scope: duckdb.connect(config={"threads": 1, "autoinstall_known_extensions": 0}) for scope in SCOPES}
        for oracle in oracles.values():
            oracle.execute("SET GLOBAL TimeZone = 'Europe/Berlin'")
        for (scope, oracle), table in product(oracles.items(), TABLES):
            tallyhouse("sql", f"SELECT * FROM {table}", *scope, "-o", f"{folder}/rows.parquet")
            oracle.execute(f"CREATE TABLE {table} AS FROM read_parquet(?)", [f"{folder}/rows.parquet"])

        def difference(case):
            kind, seed = case
            chance = random.Random(seed)
            query, their_query = KINDS[kind](chance)
            scope, cluster = chance.choice(SCOPES), ["--cluster", options.cluster] if options.cluster else []
            flags = ["--threads", chance.choice("1125"), *scope, *cluster]
            try:
                rows = json.loads(tallyhouse("sql", query, *flags, "--format", "json"))["tables"][0]["rows"]
            except RuntimeError as error:
                return f"{kind} {seed} {flags}: {query}\n  {error}"
            ours = comparable(row.values() for row in rows)
            theirs = comparable(oracles[scope].cursor().execute(their_query).fetchall())
            return None if ours == theirs else f"{kind} {seed} {flags}: {query}\n  {ours[:5]}\n  DuckDB: {theirs[:5]}"

        cases = list(product(options.kind or KINDS, range(options.seeds)))
        with ThreadPoolExecutor(2) as pool:
            differences = [found for found in pool.map(difference, cases) if found]
    if differences:
        sys.exit("\n".join([*differences, f"{len(differences)} of {len(cases)} queries differ"]))
    print(f"{len(cases)} random queries agree with DuckDB")


if __name__ == "__main__":
    main()
