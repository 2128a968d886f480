-- One query to a line. After ` -- ` stands what must keep it off the cluster; the others must go there.
SELECT count(*), count(i.isin) FROM securities s LEFT JOIN instructions i ON i.isin < s.isin -- no equality
SELECT count(*) FROM securities s WHERE EXISTS (SELECT 1 FROM instructions i WHERE i.isin < s.isin) -- no equality
SELECT count(*) FROM parties WHERE party_bic NOT IN (SELECT csd_bic FROM instructions WHERE csd_bic IS NOT NULL) -- NOT IN
SELECT count(*) FROM (SELECT isin FROM instructions UNION ALL SELECT isin FROM securities UNION ALL SELECT 'x') -- UNION
SELECT DISTINCT isin, count(*) OVER (PARTITION BY isin), count(*) OVER () FROM instructions ORDER BY 1 -- window
SELECT count(*) FROM (SELECT isin FROM instructions LIMIT 100 OFFSET 130) -- LIMIT
SELECT v, count(isin) FROM (VALUES ('EUR'), ('XXX')) t (v) LEFT JOIN instructions ON currency = v GROUP BY 1 ORDER BY 1
SELECT count(*) FROM (SELECT 'EUR' AS v) LEFT JOIN instructions ON currency = v -- no FROM
SELECT count(*), count(a.csd_bic) FROM securities s FULL JOIN securities_accounts a ON a.csd_bic = s.isin
SELECT count(*), count(i.isin) FROM parties p LEFT JOIN instructions i ON i.csd_bic = p.party_bic
SELECT count(*) FROM parties p WHERE NOT EXISTS (SELECT 1 FROM instructions i WHERE i.csd_bic = p.party_bic)
SELECT isin, (SELECT count(*) FROM instructions i WHERE i.isin = s.isin) FROM securities s ORDER BY 1
SELECT count(DISTINCT isin), count(DISTINCT csd_bic), sum(settled_amount) FROM instructions WHERE currency = 'EUR'
SELECT csd_bic, currency, count(*) FROM instructions WHERE currency = 'EUR' GROUP BY CUBE (csd_bic, currency) ORDER BY 1, 2
SELECT isin FROM instructions ORDER BY 1 DESC LIMIT 5 OFFSET 40
SELECT k, j, count(*) FROM (SELECT isin k, isin j FROM instructions) GROUP BY 1, 2 ORDER BY 1 -- an equal
