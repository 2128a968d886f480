"""The T2S summaries as a good engineer would write them for DuckDB, straight from the extracts."""

from dataclasses import dataclass

FINALISED = "match_status = 'MACH' AND (settlement_status = 'SETT' OR cancellation_status = 'CANC')"
STATUS = """CASE settlement_status WHEN 'SETT' THEN 'TOTALLY_SETTLED' WHEN 'PSET' THEN 'PARTIALLY_SETTLED'
    ELSE 'TOTALLY_CANCELLED' END AS status"""
TYPE_KEYS = ("transaction_type", "transaction_sub_category")
TYPES = ", ".join(TYPE_KEYS)


def slot(at: str) -> str:
    """Generated rows have no slot of their own and every day has its cut-offs, so DuckDB is spared those rules."""
    return f"""CASE WHEN {at} < nts2_start THEN 'NTS1'
        WHEN {at} < rt1_start THEN 'NTS2' WHEN {at} < rt2_start THEN 'RT1' WHEN {at} < rt3_start THEN 'RT2'
        WHEN {at} < rt4_start THEN 'RT3' ELSE 'RT4' END AS slot"""


@dataclass(frozen=True)
class Summary:
    """One report, and how the rows of its SQL map to the report's figures."""

    report: str
    side: str
    """`cash` or `securities`: whose report it is."""
    flags: str
    sql: str
    """With `{where}` for the period and the owner."""
    keys: tuple[str, ...]
    figures: tuple[tuple[str, str, str], ...]
    """The report's table, its column, and the SQL's column that adds to it. `{name}` is a value of the SQL's row."""


def on_instructions(select: str, where: str, join: str = "") -> str:
    return f"SELECT {select} FROM instructions {join} WHERE {{where}} AND {FINALISED} AND {where} GROUP BY ALL"


def by_status(report: str, keys: tuple[str, ...], where: str) -> Summary:
    sums = "count(*) n, sum(original_quantity) original, sum(settled_quantity) settled"
    sql = on_instructions(f"{', '.join(keys)}, movement_type, {STATUS}, {sums}", where)
    figures = (
        ("volume", "{movement_type}_volume_{status}", "n"),
        ("quantity", "{movement_type}_original_quantity", "original"),
        ("quantity", "total_settled_quantity", "settled"),
    )
    return Summary(report, "securities", "--settlement-type UNIT", sql, keys, figures)


def postings(report: str, side: str, flags: str, where: str, summed: str, name: str) -> Summary:
    sql = f"""SELECT balance_type, origin, credit_debit, {slot("posted_at")}, count(*) n, sum({summed}) total
        FROM {side}_postings LEFT JOIN settlement_days USING (business_date) WHERE {{where}} AND {where} GROUP BY ALL"""
    figures = (("main", "{credit_debit}_{slot}_volume", "n"), ("main", "{credit_debit}_{slot}_" + name, "total"))
    return Summary(report, side, flags, sql, ("balance_type", "origin"), figures)


def restrictions(report: str, side: str, flags: str, where: str, summed: str, name: str) -> Summary:
    """DuckDB is spared the tree above the sub-categories."""
    sql = f"""SELECT transaction_category, transaction_sub_category, count(*) n, sum(original_{summed}) original,
        sum(settled_{summed}) settled FROM restrictions WHERE {{where}} AND {where}
        AND (settlement_status = 'SETT' OR settlement_status = 'PSET' AND cancellation_status = 'CANC') GROUP BY ALL"""
    figures = (
        ("main", "volume", "n"),
        ("main", f"original_{name}", "original"),
        ("main", f"settled_{name}", "settled"),
    )
    return Summary(report, side, flags, sql, ("transaction_sub_category",), figures)


EUR = "currency = 'EUR'"
UNIT = "settlement_type = 'UNIT'"
WITH_DAYS = "LEFT JOIN settlement_days USING (business_date)"
AMOUNTS = "count(*) n, sum(matched_amount) matched_sum, sum(settled_amount) settled"

SUMMARIES = (
    Summary(
        "SCT01",
        "cash",
        "--currency EUR",
        on_instructions(f"{TYPES}, credit_debit, {AMOUNTS}", EUR),
        TYPE_KEYS,
        (
            ("main", "{credit_debit}_volume", "n"),
            ("main", "{credit_debit}_matched_value", "matched_sum"),
            ("main", "{credit_debit}_settled_value", "settled"),
        ),
    ),
    Summary(
        "SCT02",
        "cash",
        "--currency EUR",
        on_instructions(f"{TYPES}, credit_debit, {STATUS}, {AMOUNTS}", EUR),
        TYPE_KEYS,
        (
            ("volume", "{credit_debit}_volume_{status}", "n"),
            ("value", "{credit_debit}_matched_value", "matched_sum"),
            ("value", "total_settled_value", "settled"),
        ),
    ),
    Summary(
        "SCT03",
        "cash",
        "--currency EUR",
        on_instructions(f"{TYPES}, credit_debit, {STATUS}, {slot('finalised_at')}, {AMOUNTS}", EUR, WITH_DAYS),
        TYPE_KEYS,
        (("volume", "{credit_debit}_{slot}_volume", "n"), ("value", "{credit_debit}_{slot}_value", "matched_sum")),
    ),
    Summary(
        "SCT04",
        "cash",
        "--currency EUR",
        on_instructions(
            f"""{TYPES}, credit_debit, {STATUS}, {AMOUNTS},
            CASE WHEN business_date <= '{{middle}}' THEN 'period1' ELSE 'period2' END AS period""",
            EUR,
        ),
        TYPE_KEYS,
        (("{period}", "{credit_debit}_volume_{status}", "n"),),
    ),
    postings("SCT05", "cash", "--currency EUR", EUR, "amount", "value"),
    Summary(
        "SST01",
        "securities",
        "--currency EUR --settlement-type UNIT",
        on_instructions(
            f"{TYPES}, movement_type, {AMOUNTS}, sum(original_quantity) original, sum(settled_quantity) moved",
            f"{UNIT} AND ({EUR} OR currency IS NULL)",
        ),
        TYPE_KEYS,
        (
            ("{movement_type}", "volume", "n"),
            ("{movement_type}", "original_quantity", "original"),
            ("{movement_type}", "settled_quantity", "moved"),
            ("{movement_type}", "matched_value", "matched_sum"),
            ("{movement_type}", "settled_value", "settled"),
        ),
    ),
    by_status("SST02", TYPE_KEYS, UNIT),
    postings("SST03", "securities", "--settlement-type UNIT", UNIT, "quantity", "quantity"),
    Summary(
        "CMB01",
        "cash",
        "--currency EUR",
        f"""SELECT cmb_id, credit_debit, count(*) n, sum(amount) total FROM limit_utilisations WHERE {{where}}
        AND {EUR} AND cmb_type = 'PRIMARY' AND limit_type = 'AUTO_COLLATERALISATION' GROUP BY ALL""",
        ("cmb_id",),
        (("main", "{credit_debit}_volume", "n"), ("main", "{credit_debit}_value", "total")),
    ),
    Summary(
        "COL01",
        "securities",
        "--currency EUR",
        on_instructions(
            f"""transaction_category, transaction_sub_category, {slot("finalised_at")}, count(*) n,
            sum(settled_amount) settled""",
            f"""({EUR} OR currency IS NULL) AND transaction_category IN ('COLA', 'RCOL', 'CORE')
            AND settlement_status <> 'USET'""",
            WITH_DAYS,
        ),
        ("transaction_category", "transaction_sub_category"),
        (("main", "{slot}_volume", "n"), ("main", "{slot}_value", "settled")),
    ),
    by_status(
        "RAL01",
        ("transaction_type", "transaction_category", "transaction_sub_category"),
        f"{UNIT} AND transaction_category IN ('REAL', 'COTF')",
    ),
    restrictions("RES01", "cash", "--currency EUR", f"{EUR} AND movement_type = 'CASH'", "amount", "value"),
    restrictions(
        "RES02", "securities", "--settlement-type UNIT", f"{UNIT} AND movement_type = 'SCTY'", "quantity", "quantity"
    ),
    Summary(
        "INX05",
        "transfers",
        "--currency EUR",
        f"""SELECT transfer_type, transaction_category, transaction_sub_category, underlying_type, approval_status,
        settlement_status, count(*) n, sum(transfer_amount) total, sum(settled_amount) settled
        FROM liquidity_transfers WHERE {{where}} AND {EUR}
        AND (settlement_status <> 'USET' OR approval_status IN ('REJE', 'RVKD')) GROUP BY ALL""",
        ("transaction_category", "transaction_sub_category", "underlying_type"),
        (("total", "transfer_value", "total"), ("total", "settled_value", "settled")),
    ),
)

# For each side, the condition for `--as` and for `--party`.
OWNERS = {
    "cash": {"--as": "ncb_bic = '{0}'", "--party": "cash_party_bic = '{0}'"},
    "securities": {"--as": "csd_bic = '{0}'", "--party": "securities_party_bic = '{0}'"},
    "transfers": {
        flag: f"(transfer_type <> 'IBLT' AND debited_{column} = '{{0}}'"
        f" OR transfer_type <> 'OTLT' AND credited_{column} = '{{0}}')"
        for flag, column in (("--as", "ncb_bic"), ("--party", "party_bic"))
    },
}

# SCT01 and SCT03 on Tallyhouse's own rollup files.
ON_ROLLUPS = {
    "SCT01": (
        "cash_by_bank",
        f"{TYPES}, credit_debit, sum(__rows), sum(__sum_matched_amount), sum(__sum_settled_amount)",
    ),
    "SCT03": (
        "cash_slots_by_bank",
        f"""{TYPES}, credit_debit, final_status, time_slot, sum(__rows), sum(__sum_settled_amount),
        sum(__sum_cancelled_amount)""",
    ),
}
