"""The two sides of the benchmark, and how each is timed."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import duckdb

FACTS = (
    "instructions",
    "cash_postings",
    "securities_postings",
    "restrictions",
    "limit_utilisations",
    "liquidity_transfers",
)


@dataclass(frozen=True)
class Finished:
    seconds: float
    peak_mib: float
    output: str


def process(*command: str | Path) -> Finished:
    """Runs a whole process, from its start to its exit."""
    with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as errors:
        # A child's peak memory starts at its parent's, so a small parent starts it and reports on it.
        report = subprocess.run(
            [sys.executable, "-I", "-S", "-c", TIMER, str(out.fileno()), *map(str, command)],
            stdout=subprocess.PIPE,
            stderr=errors,
            pass_fds=[out.fileno()],
            check=True,
        )
        status, seconds, peak_kib = json.loads(report.stdout)
        out.seek(0)
        errors.seek(0)
        if status:
            sys.exit(f"{' '.join(map(str, command))} failed:\n{errors.read().decode()}")
        return Finished(seconds, peak_kib / 1024, out.read().decode())


TIMER = """
import os, sys, time
start = time.perf_counter()
child = os.posix_spawn(sys.argv[2], sys.argv[2:], os.environ, file_actions=[(os.POSIX_SPAWN_DUP2, int(sys.argv[1]), 1)])
_, status, usage = os.wait4(child, 0)
print([status, time.perf_counter() - start, usage.ru_maxrss])
"""


def median_of(runs: int, timed: Callable[[], float]) -> float:
    return statistics.median(timed() for _ in range(runs))


@dataclass(frozen=True)
class Tallyhouse:
    binary: Path
    warehouse: Path

    def __call__(self, *arguments: str | Path) -> Finished:
        return process(self.binary, "--warehouse", self.warehouse, *arguments)

    def report(self, arguments: list[str], runs: int) -> tuple[float, Any]:
        """The median time of a report after one run to warm up, and its result."""
        command = ["run", *arguments, "--format", "json"]
        result = json.loads(self(*command).output)
        return median_of(runs, lambda: self(*command).seconds), result


def sql_type(column: str) -> str:
    endings = {
        "_date": "DATE",
        "_at": "TIMESTAMPTZ",
        "_start": "TIMESTAMPTZ",
        "amount": "DECIMAL(18, 2)",
        "quantity": "DECIMAL(32, 14)",
    }
    return next((kind for ending, kind in endings.items() if column.endswith(ending)), "VARCHAR")


def quoted(path: Path | str) -> str:
    return "'" + str(path).replace("'", "''") + "'"


def read_csv(path: Path) -> str:
    with path.open() as file:
        columns = {name: sql_type(name) for name in file.readline().strip().split(",")}
    return f"read_csv({quoted(path)}, header = true, auto_detect = false, columns = {columns})"


COPY = """
import duckdb, sys, time
connection = duckdb.connect(config={"temp_directory": sys.argv[2]})
connection.execute("SET enable_progress_bar = false")
start = time.perf_counter()
connection.execute(sys.argv[1])
print(time.perf_counter() - start)
"""


class DuckDB:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.connection = duckdb.connect()
        self.connection.execute("SET enable_progress_bar = false")

    def copy(self, csv: Path) -> Finished:
        """Writes a table as Parquet by date, in a process of its own so that its memory can be told."""
        self.folder.mkdir(exist_ok=True)
        target = quoted(self.folder / csv.stem)
        sql = f"COPY (FROM {read_csv(csv)}) TO {target} (FORMAT parquet, PARTITION_BY (business_date), OVERWRITE)"
        done = process(sys.executable, "-c", COPY, sql, self.folder / "spill")
        return Finished(float(done.output), done.peak_mib, "")

    def attach(self, extracts: Path) -> None:
        for table in FACTS:
            files = quoted(self.folder / table / "*" / "*.parquet")
            self.connection.execute(f"CREATE VIEW {table} AS FROM read_parquet({files}, hive_partitioning = true)")
        self.connection.execute(f"CREATE TABLE settlement_days AS FROM {read_csv(extracts / 'settlement_days.csv')}")

    def rows(self, sql: str) -> list[dict[str, Any]]:
        cursor = self.connection.execute(sql)
        names = [column[0] for column in cursor.description or []]
        return [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]

    def query(self, sql: str, runs: int) -> tuple[float, list[dict[str, Any]]]:
        """The median time inside one call on an open connection, after one run to warm up, and the rows."""

        def timed() -> float:
            start = time.perf_counter()
            self.connection.execute(sql).fetchall()
            return time.perf_counter() - start

        rows = self.rows(sql)
        return median_of(runs, timed), rows


def settle_disk() -> None:
    """Keeps one side's unwritten pages from slowing the other."""
    os.sync()
