"""Random conditions and arithmetic, over few enough columns and values that they often meet."""

import re

ROWS = """(SELECT currency c, credit_debit s, transaction_type k, settled_amount a, settled_quantity q,
                 business_date b, actual_settlement_date d, finalised_at t, priority p
          FROM instructions WHERE business_date > '2026-03-24') r"""

# {name} is a part of that kind, {=name} repeats the last such part, and «ours¦theirs» is spelled in two ways.
LEAVES = {
    "text": ("c", "c", "s", "k", "{word}"),
    "word": ("'EUR'", "'DKK'", "'CRDT'", "'DVP'", "'FOP'", "CAST(NULL AS VARCHAR)"),
    "amount": ("a", "a", "coalesce(a, 0)", "{decimal}"),
    "decimal": ("0.00", "1.00", "0.5", "2.75", "-1.5", "1000000.00"),
    "whole": ("CAST(p AS BIGINT)", "CAST(length(k) AS BIGINT)", "CAST(length(c) AS BIGINT)", "{integer}"),
    "integer": ("0", "1", "2", "3", "4"),
    "day": ("b", "d", "{date}"),
    "date": ("DATE '2026-03-25'", "DATE '2026-03-26'", "DATE '2026-03-27'"),
    "time": ("t", "t", "{instant}"),
    "instant": (
        "TIMESTAMPTZ '2026-03-25 23:00:00+00:00'",
        "TIMESTAMPTZ '2026-03-25 23:30:00+00:00'",
        "TIMESTAMPTZ '2026-03-26 16:00:00+01:00'",
        "TIMESTAMP '2026-03-26 00:00:00'",
    ),
    "is": ("=", "=", "<>", "<", "<=", ">", ">=", "IS DISTINCT FROM", "IS NOT DISTINCT FROM"),
    "not": ("", "NOT"),
    "and": ("AND", "OR"),
    "pattern": ("'%'", "'%%'", "'E%'", "'_V_'", "'EUR'", "''"),
    "regex": ("'.*'", "'^EUR$'", "'^(EUR|DKK)$'", "'U|V'", "'E\\\\U'", "'^D'", "''"),
    "total": ("count(*)", "max(n)", "sum(n) + 1", "coalesce(sum(n), 2)", "count(n) + count(DISTINCT o)"),
    "others": ("(VALUES ('EUR', 1), ('EUR', 3), ('DVP', NULL), (NULL, 2), ('CRDT', 4)) v (o, n)",),
    "elapsed": ("«t - {instant}¦to_microseconds(epoch_us(t) - epoch_us({=instant}::TIMESTAMPTZ))»",),
    "bits": ("&", "|"),
    "test": ("{text} {is} {word}", "{amount} {is} {decimal}", "{whole} {is} {integer}", "{day} {is} {date}", "{list}"),
    "list": (
        "{=text} {not} IN ({word}, {word})",
        "{=text} {not} IN ({text}, 'FOP', 'DKK', {text})",
        "{=text} = {word}",
    ),
}
BRANCHES = {
    "test": (
        "{test} {and} {test}",
        "NOT {test}",
        "{list} {and} {list}",
        "({list} {and} {list}) {and} ({list} {and} {list})",
        "{test} {and} NOT {=test}",
        "({test}) IS {not} TRUE",
        "({test}) = ({test})",
        "{text} IS {not} NULL",
        "{text} {is} {text}",
        "{text} {not} LIKE {pattern}",
        "«{text} ~ {regex}¦regexp_matches({=text}, {=regex})»",
        "«regexp_like¦regexp_matches»({text}, {regex})",
        "starts_with({text}, {pattern})",
        "{amount} {is} {decimal}",
        "{amount} {is} {amount}",
        "{amount} {not} IN ({decimal}, {integer})",
        "{amount} {not} BETWEEN {decimal} AND {amount}",
        "{whole} {is} {integer}",
        "{whole} {not} IN ({integer}, {integer})",
        "{whole} {is} {amount}",
        "{day} {is} {day}",
        "{day} {is} {instant}",
        "{time} {is} {instant}",
        "{time} {is} {day}",
        "{elapsed} {is} INTERVAL '{integer} days'",
        "CASE WHEN {test} THEN {test} END",
        "CASE WHEN {test} THEN true WHEN {test} THEN false WHEN {test} THEN true ELSE {test} END",
        "coalesce({test}, {test})",
    ),
    "text": (
        "coalesce({text}, {text})",
        "nullif({text}, {text})",
        "CASE WHEN {test} THEN {word} WHEN {test} THEN {word} END",
        "CASE {text} WHEN {text} THEN {text} ELSE {text} END",
        "concat({text}, {word})",
        "upper({text})",
    ),
    "amount": (
        "{amount} + {amount}",
        "{amount} - {whole}",
        "{amount} * {integer}",
        "{amount} * 0.5",
        "{amount} % 1",
        "{amount} % 3",
        "- {amount}",
        "abs({amount})",
        "round({amount}, 1)",
        "round({amount})",
        "round({amount}, 2 - 1)",
        "floor({amount} % 3)",
        "ceil(a % 3)",
        "greatest({amount}, {amount})",
        "ifnull({amount}, {whole})",
        "nullif({amount}, {decimal})",
        "CAST({amount} % 3 AS DECIMAL(18, 0))",
        "TRY_CAST({amount} AS DECIMAL(8, 2))",
        "CASE WHEN {test} THEN {amount} ELSE {amount} END",
    ),
    "whole": (
        "{whole} + {whole}",
        "{whole} * {integer}",
        "{whole} «/¦//» 2",
        "{whole} % 2",
        "- {whole}",
        "-({whole} {bits} {whole})",
        "-{whole} {bits} {=whole}",
        "CAST(«¦trunc»({amount} % 3) AS BIGINT)",
        "CAST(TRY_CAST({whole} * 50 AS TINYINT) AS BIGINT)",
        "extract(day FROM {day})",
        "extract(year FROM {time}) - 2025",
        "CASE WHEN extract(year FROM {time} - INTERVAL '84 days') {is} 2026 THEN 1 ELSE 0 END",
        "extract(hour FROM {time})",
        "coalesce({whole}, {integer})",
    ),
    "day": ("CAST({time} AS DATE)", "coalesce({day}, {day})", "CAST({day} + INTERVAL '1 day' AS DATE)"),
    "time": (
        "CAST({day} AS TIMESTAMPTZ)",
        "CAST({time} AS TIMESTAMP)",
        "date_trunc('day', {time})",
        "{time} + INTERVAL '8 hours'",
        "{day} + INTERVAL '16 hours'",
    ),
}
QUERIES = (
    "SELECT {test} AS x, {test} AS y, count(*) n FROM {rows} GROUP BY 1, 2 ORDER BY 1, 2",
    "SELECT count(*) n, sum(q) m FROM {rows} WHERE {test}",
    "SELECT count(*) n, sum(a) m FROM {rows} WHERE {test} AND {test}",
    "SELECT count(*) n FROM (SELECT {test} AS x, {test} AS y FROM {rows}) named WHERE {not} (x {and} y)",
    "SELECT count(*) FILTER (WHERE {test}) n, sum({amount}) x, sum({whole}) y, min({text}) z FROM {rows}",
    "SELECT sum({amount} + 1.5) x, sum({=amount} + 2.5) y, sum({whole} + 1) z, sum({=whole} + 2) n FROM {rows}",
    "SELECT count(*) n, count(o) m FROM {rows} LEFT JOIN (VALUES ('EUR'), ('DVP')) v (o) ON o = {text} AND {test} "
    "WHERE {test} OR o IS {not} NULL",
    "SELECT count(*) n FROM (SELECT *, {decimal} x FROM {rows} WHERE a {is} {=decimal}) n WHERE x {is} a AND {test}",
    "SELECT count(*) n, sum(x) m FROM (SELECT {amount} x FROM {rows} UNION ALL SELECT {amount} FROM {rows}) u "
    "WHERE x {is} {decimal}",
    "SELECT x, sum(y) z FROM (SELECT {whole} x, {amount} y FROM {rows}) named GROUP BY ROLLUP(x) ORDER BY 1, 2",
    "SELECT count(*) m FROM {rows} WHERE (SELECT {total} FROM {others} WHERE o = {text}) {is} {whole} {and} ({test})",
    "SELECT count(*) m FROM {rows} WHERE {not} EXISTS (SELECT 1 FROM {others} WHERE o = c AND n > a) {and} {test}",
    "SELECT count(*) m FROM {rows} WHERE c {not} IN (SELECT o FROM {others} WHERE n {is} {integer}) AND ({test})",
    "SELECT count(*) n FROM {rows} JOIN (VALUES ('EUR'), ('DVP')) v (o) ON o = c AND {word} = c WHERE c = {=word}",
)


def query(chance):
    """The query as Tallyhouse spells it, and as DuckDB does."""
    last = {"rows": ROWS}

    def fill(template, depth):
        def part(found):
            again, kind = found.groups()
            if kind == "rows" or (again and kind in last):
                return last[kind]
            branches = kind in BRANCHES and depth > 0 and chance.random() < 0.8
            text = fill(chance.choice(BRANCHES[kind] if branches else LEAVES[kind]), depth - 1)
            needs_brackets = chance.random() < 0.5 if kind in ("test", "list") else kind in BRANCHES
            last[kind] = f"({text})" if needs_brackets else text
            return last[kind]

        return re.sub(r"\{(=?)(\w+)\}", part, template)

    text = fill(chance.choice(QUERIES), chance.choice((1, 2, 2, 3)))
    return spelled(text, 1), spelled(text, 2)


def spelled(text, side):
    while "«" in text:
        text = re.sub("«([^«»¦]*)¦([^«»¦]*)»", lambda both: both[side], text)
    return text
