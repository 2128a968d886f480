"""Times Tallyhouse beside DuckDB on generated data, checks that their figures agree, and prints the ratios."""

import argparse
import decimal
import shutil
import sys
from collections import defaultdict
from datetime import timedelta
from decimal import Decimal
from pathlib import Path
from typing import Any

import duckdb
from queries import ON_ROLLUPS, OWNERS, SUMMARIES, Summary
from rivals import FACTS, DuckDB, Tallyhouse, median_of, quoted, settle_disk

PARTS = ("load", "summaries", "scans", "lookup", "lists", "history")
REFERENCE = ("parties", "cash_accounts", "securities_accounts", "securities", "settlement_days")
COLUMN_IDS = {"DBIT": "debit", "CRDT": "credit"}
Figures = dict[tuple[str, tuple[str, ...], str], Decimal]


def heading(title: str, *columns: str) -> None:
    print(f"\n### {title}\n\n| {' | '.join(columns)} |\n|{'---|' * len(columns)}", flush=True)


def line(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def duration(seconds: float) -> str:
    return f"{seconds:.1f} s" if seconds >= 2 else f"{seconds * 1000:.0f} ms"


def verdict(ours: float, theirs: float, target: float) -> str:
    return (
        f"{duration(ours)} / {duration(theirs)} = {ours / theirs:.2f}{'' if ours / theirs <= target else ' **missed**'}"
    )


def check_figures(summary: Summary, result: Any, rows: list[dict[str, Any]]) -> None:
    """Stops the benchmark unless both sides give the same figures."""
    theirs: Figures = defaultdict(Decimal)
    for row in rows:
        ids = {name: COLUMN_IDS.get(value, str(value).lower()) for name, value in row.items()}
        for table, column, source in summary.figures:
            theirs[table.format(**ids), tuple(row[key] for key in summary.keys), column.format(**ids)] += (
                row[source] or 0
            )
    compared = {(table, column) for table, _, column in theirs}
    ours: Figures = defaultdict(Decimal)
    for table in result["tables"]:
        for row in (row for row in table["rows"] if row["row_kind"] == "detail"):
            for column in (column for column in row if (table["id"], column) in compared):
                ours[table["id"], tuple(row[key] for key in summary.keys), column] += Decimal(row[column])
    differing = [(cell, ours[cell], theirs[cell]) for cell in ours.keys() | theirs.keys() if ours[cell] != theirs[cell]]
    if differing or not any(theirs.values()):
        sys.exit(f"{summary.report} {result['criteria']}: the figures differ, or there are none: {differing[:3]}")


class Benchmark:
    def __init__(self, options: argparse.Namespace) -> None:
        self.options = options
        self.folder = Path(options.folder) / f"{options.instructions}-in-{options.days}"
        self.extracts = self.folder / "extracts"
        self.ours = Tallyhouse(Path(options.binary).resolve(), self.folder / "warehouse")
        self.theirs = DuckDB(self.folder / "duckdb")

    def generate(self, folder: Path, instructions: int, days: int, start: str, *more: str) -> None:
        if not (folder / ".complete").exists():
            size = f"--instructions {instructions} --days {days} --start {start} --columns core".split()
            self.ours("generate", folder, *size, *more)
            (folder / ".complete").touch()

    def load(self) -> None:
        self.generate(self.extracts, self.options.instructions, self.options.days, "2026-03-02")
        shutil.rmtree(self.ours.warehouse, ignore_errors=True)
        self.ours("load", *(self.extracts / f"{table}.csv" for table in REFERENCE))
        heading("Load (target 1.0, in under 1,024 MiB)", "Table", "CSV", "Tallyhouse / DuckDB", "Peak memory")
        for csv in (self.extracts / f"{table}.csv" for table in FACTS):
            settle_disk()
            ours = self.ours("load", csv)
            theirs = self.theirs.copy(csv)
            memory = f"{ours.peak_mib:,.0f} / {theirs.peak_mib:,.0f} MiB"
            line(csv.stem, f"{csv.stat().st_size / 1e6:,.0f} MB", verdict(ours.seconds, theirs.seconds, 1), memory)
        settle_disk()

    def open(self) -> None:
        self.theirs.attach(self.extracts)
        days = [
            row["business_date"] for row in self.theirs.rows("SELECT business_date FROM settlement_days ORDER BY 1")
        ]
        self.first, self.middle, self.last = days[0], days[(len(days) - 1) // 2], days[-1]
        self.period = f"business_date BETWEEN '{self.first}' AND '{self.last}'"
        largest = "SELECT {0} FROM instructions WHERE {0} IS NOT NULL GROUP BY 1 ORDER BY count(*) DESC, 1 LIMIT 1"
        cash, securities = (
            {
                "--as": self.theirs.rows(largest.format(owner))[0][owner],
                "--party": self.theirs.rows(largest.format(party))[0][party],
            }
            for owner, party in (("ncb_bic", "cash_party_bic"), ("csd_bic", "securities_party_bic"))
        )
        self.largest = {"cash": cash, "transfers": cash, "securities": securities}

    def summary(self, summary: Summary, flag: str | None, more: list[str], target: float) -> str:
        dates = f"--from {self.first} --to {self.last}"
        if summary.report == "SCT04":
            dates = f"--period1 {self.first}..{self.middle} --period2 {self.middle + timedelta(1)}..{self.last}"
        arguments, where = [summary.report, *dates.split(), *summary.flags.split(), *more], self.period
        if flag:
            arguments += [flag, self.largest[summary.side][flag]]
            where += " AND " + OWNERS[summary.side][flag].format(self.largest[summary.side][flag])
        ours, result = self.ours.report(arguments, self.options.runs)
        theirs, rows = self.theirs.query(summary.sql.format(where=where, middle=self.middle), self.options.runs)
        check_figures(summary, result, rows)
        return verdict(ours, theirs, target)

    def chosen(self) -> list[Summary]:
        return [summary for summary in SUMMARIES if summary.report.startswith(self.options.report)]

    def summaries(self) -> None:
        heading("Summaries (target 0.25; 0.1 for all of SCT01 and SCT03)", "Report", "All", "`--as`", "`--party`")
        for summary in self.chosen():
            whole = self.summary(summary, None, [], 0.1 if summary.report in ON_ROLLUPS else 0.25)
            line(summary.report, whole, *(self.summary(summary, flag, [], 0.25) for flag in ("--as", "--party")))
        heading("DuckDB on Tallyhouse's rollup files", "Report", "DuckDB")
        for report, (rollup, select) in ON_ROLLUPS.items():
            files = quoted(self.ours.warehouse / "data" / f"t2s.{rollup}" / "*" / "*.parquet")
            sql = f"SELECT {select} FROM read_parquet({files}) WHERE {self.period} AND currency = 'EUR' GROUP BY ALL"
            line(report, duration(self.theirs.query(sql, self.options.runs)[0]))

    def scans(self) -> None:
        heading("Summaries with `--no-rollups` (target 1.0)", "Report", "All", "`--as`", "`--party`")
        for summary in self.chosen():
            line(
                summary.report,
                *(self.summary(summary, flag, ["--no-rollups"], 1) for flag in (None, "--as", "--party")),
            )

    def lookup(self) -> None:
        found = f"""SELECT actor_reference FROM instructions WHERE business_date = '{self.middle}'
            AND settlement_status = 'SETT' AND actor_reference IS NOT NULL ORDER BY hash(instruction_id) LIMIT 1"""
        reference = self.theirs.rows(found)[0]["actor_reference"]
        ours, result = self.ours.report(["INX01", "--reference", reference], self.options.runs)
        sql = f"""SELECT * REPLACE (entered_at::VARCHAR AS entered_at, finalised_at::VARCHAR AS finalised_at)
            FROM instructions WHERE actor_reference = {quoted(reference)}
            AND (settlement_status = 'SETT' OR cancellation_status = 'CANC')"""
        theirs, rows = self.theirs.query(sql, self.options.runs)
        quantities = sorted(Decimal(row["original_quantity"]) for row in result["tables"][0]["rows"])
        if quantities != sorted(row["original_quantity"] for row in rows):
            sys.exit(f"INX01 {reference}: the records differ")
        heading("Lookup (target 0.25)", "Report", "Tallyhouse / DuckDB")
        line("INX01 by reference, no date", verdict(ours, theirs, 0.25))

    def lists(self) -> None:
        """A list of the largest parties' instructions, five million rows or as many as there are."""
        sql = """SELECT party FROM (SELECT securities_party_bic AS party, count(*) n FROM instructions GROUP BY 1)
            WHERE party IS NOT NULL QUALIFY sum(n) OVER (ORDER BY n DESC, party) - n < 5400000"""
        parties = ",".join(row["party"] for row in self.theirs.rows(sql))
        heading("A long list (target: under 500 MB)", "Format", "Rows", "Time", "Peak memory")
        search = ["run", "INX02", "--securities-party", parties]
        rows = self.ours.report([*search[1:], "--limit", "1"], 1)[1]["tables"][0]["matched"]
        for extension in ("csv", "json", "parquet"):
            path = self.folder / f"list.{extension}"
            done = self.ours(*search, "-o", path)
            path.unlink()
            line(extension, f"{rows:,}", duration(done.seconds), f"{done.peak_mib:,.0f} MiB")

    def history(self) -> None:
        """Days are small here, so that whatever grows with the history is not hidden by the day's own cost."""
        day, per_day, runs = "2026-04-01", 1000, self.options.runs
        next_day = Path(self.options.folder) / "next-day"
        self.generate(next_day, per_day, 1, day)
        times = []
        for days, start in ((2530, "2016-04-01"), (21, "2026-03-02")):
            stored = Path(self.options.folder) / f"history-{days}"
            self.generate(stored / "extracts", per_day * days, days, start)
            ours = Tallyhouse(self.ours.binary, stored / "warehouse")
            base = stored / "loaded"
            if not base.exists():
                shutil.rmtree(ours.warehouse, ignore_errors=True)
                ours("load", *(stored / "extracts" / f"{table}.csv" for table in (*REFERENCE, "instructions")))
                base.touch()
            settle_disk()

            def load_again(ours: Tallyhouse = ours) -> float:
                ours("delete", "instructions", "--period", day)
                return ours("load", next_day / "instructions.csv").seconds

            load = median_of(runs, load_again)
            times.append((load, ours.report(["SCT01", "--period", day, "--currency", "EUR"], runs)[0]))
        heading("Ten years stored, against one month (target 1.5)", "Work", "Ten years / one month")
        for work, long, short in zip(("load one more day", "SCT01 for one day"), *times, strict=True):
            line(work, verdict(long, short, 1.5))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}; default: all")
    parser.add_argument("--instructions", type=int, default=10_000_000)
    parser.add_argument("--days", type=int, default=20)
    parser.add_argument("--runs", type=int, default=7, help="timed runs of each query")
    parser.add_argument("--report", default="", help="only the summaries whose id starts so")
    parser.add_argument("--folder", default="target/bench", help="for the data, about 8 GB at the default size")
    parser.add_argument("--binary", default="target/release/tallyhouse")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"unknown part: {', '.join(unknown)}")
    decimal.getcontext().prec = 60
    parts = options.parts or PARTS
    print(f"{options.instructions:,} instructions in {options.days} days; DuckDB {duckdb.__version__}")
    benchmark = Benchmark(options)
    if "load" in parts or not benchmark.ours.warehouse.exists():
        benchmark.load()
    benchmark.open()
    for part in (part for part in PARTS[1:] if part in parts):
        getattr(benchmark, part)()


if __name__ == "__main__":
    main()
