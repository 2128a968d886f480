"""Random joins, groupings and sorts."""

# Every relation has the texts k and j and the number v, so any step can follow any other.
LEAVES = (
    "SELECT csd_bic k, isin j, settled_amount v FROM instructions WHERE business_date < '2026-03-26'",
    "SELECT securities_party_bic k, isin j, 1 v FROM instructions WHERE business_date = '2026-03-23'",
    "SELECT csd_bic k, isin j, 2 v FROM securities_postings WHERE business_date < '2026-03-25'",
    "SELECT csd_bic k, isin j, 3 v FROM instructions WHERE business_date = '2020-01-01'",
    "SELECT * FROM (VALUES ('CSDADEFFXXX', 'DET2S0000011', 1), ('Z', NULL, 2), (NULL, 'x', 3)) listed (k, j, v)",
    "SELECT party_bic k, party_type j, 4 v FROM parties",
    "SELECT csd_bic k, securities_party_bic j, 5 v FROM securities_accounts",
    "SELECT min(isin) k, isin j, 6 v FROM securities GROUP BY isin",
    "SELECT csd_bic k, min(securities_party_bic) j, 7 v FROM securities_accounts GROUP BY csd_bic",
    "SELECT csd_bic k, isin j, 8 v FROM instructions WHERE csd_bic = 'CSDADEFFXXX' AND business_date < '2026-03-25'",
    "SELECT csd_bic k, isin j, 9 v FROM instructions WHERE isin = 'DET2S0000011' AND business_date < '2026-03-25'",
)
FILTERS = ("k > 'C'", "v > 2", "k IS NULL OR v > 1", "k = 'CSDADEFFXXX'", "j = 'DET2S0000011'", "k = j")
MATCHES = ("a.k = b.k", "a.k = b.k", "a.j = b.j", "a.k = b.j", "a.k = b.k AND a.j = b.j", "a.k = b.k AND a.j < b.j")
WINDOWS = ("count(*) OVER (PARTITION BY k)", "sum(v) OVER (PARTITION BY j ORDER BY k)", "rank() OVER (ORDER BY k, j)")
GROUPINGS = (
    "SELECT k, max(j) j, sum(v) v FROM {a} GROUP BY k",
    "SELECT k, j, count(*) v FROM {a} GROUP BY k, j",
    "SELECT max(k) k, j, sum(v) v FROM {a} GROUP BY a.j, a.k",
    "SELECT k, min(j) j, count(DISTINCT j) v FROM {a} GROUP BY k",
    "SELECT min(k) k, max(j) j, count(*) v FROM {a}",
    "SELECT DISTINCT k, j, v FROM {a}",
    "SELECT k, j, count(*) v FROM {a} GROUP BY ROLLUP(k, j)",
    "SELECT k, j, sum(v) v FROM {a} GROUP BY CUBE(k, j)",
)
JOINS = (
    "SELECT {k}.k, {j}.j, coalesce(a.v, 0) + coalesce(b.v, 0) v FROM {a} {side} JOIN {one_to_a_key} ON {match}",
    "SELECT {k}.k, {j}.j, count(*) v FROM {one_to_a_key} {side} JOIN {a} ON {match} GROUP BY 1, 2",
    "SELECT {k}.k, {j}.j, count(*) v FROM {a} {side} JOIN {b} ON {match} GROUP BY 1, 2",
    "SELECT k, j, v FROM {a} WHERE {negation} EXISTS (SELECT 1 FROM {b} WHERE {match})",
)
OTHERS = (
    "SELECT k, j, v FROM {a} WHERE {filter}",
    "SELECT k, j, v FROM {a} WHERE {filter}",
    "SELECT k, 'x' j, v FROM {a}",
    "SELECT CASE k WHEN 'CSDADEFFXXX' THEN j WHEN j THEN 'same' WHEN NULL THEN 'never' ELSE k END k, j, v FROM {a}",
    "SELECT k, CASE WHEN k < j THEN 'below' WHEN k IS NULL THEN j WHEN k > 'D' THEN k {otherwise} END j, v FROM {a}",
    "SELECT k, j, {window} v FROM {a}",
    "SELECT k, j, v FROM {a} ORDER BY 1, 2, 3 LIMIT 20",
    "SELECT k, j, v FROM {a} WHERE k {negation} IN (SELECT k FROM {b})",
    "SELECT k, j, 1 v FROM (SELECT k, j FROM {a} {combination} SELECT k, j FROM {b}) c",
)
RESULTS = (
    "SELECT count(*) n, count(k) m, sum(v) s FROM {a}",
    "SELECT k, count(*) n, sum(v) s FROM {a} GROUP BY 1 ORDER BY 1",
    "SELECT j, count(*) n FROM {a} GROUP BY 1 ORDER BY 1 NULLS FIRST",
    "SELECT j, k, count(*) n FROM {a} GROUP BY 1, 2 ORDER BY 3 DESC, 1, 2",
    "SELECT j, sum(v) s FROM {a} GROUP BY j, k ORDER BY 1, 2",
    "SELECT k, j, v FROM {a} ORDER BY 1, 2, 3 LIMIT 40 OFFSET 1",
)


def relation(chance, depth):
    pick = chance.choice
    if depth == 0:
        return pick(LEAVES)
    a, b = relation(chance, depth - 1), relation(chance, chance.randrange(depth))
    k, j = pick(("ab", "ba", "ab", "ba", "aa", "bb"))
    return pick(pick((GROUPINGS, JOINS, JOINS, OTHERS))).format(
        a=f"({a}) a",
        b=f"({b}) b",
        one_to_a_key=f"(SELECT k, max(j) j, count(*) v FROM ({b}) b GROUP BY k) b",
        k=k,
        j=j,
        side=pick(("INNER", "LEFT", "RIGHT", "FULL")),
        match=pick(MATCHES),
        negation=pick(("", "NOT", "NOT")),
        filter=pick(FILTERS),
        otherwise=pick(("", "ELSE 'other'", "ELSE j", "WHEN lower(j) > 'd' THEN lower(k)")),
        window=pick(WINDOWS),
        combination=pick(("UNION", "UNION ALL", "EXCEPT", "INTERSECT")),
    )


def query(chance):
    """The query as Tallyhouse spells it, and as DuckDB does."""
    text = chance.choice(RESULTS).format(a=f"({relation(chance, chance.choice((1, 1, 2, 3)))}) a")
    return text, text
