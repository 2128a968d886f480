//! The T2S pack's mappings of ISO 20022 messages, on made-up ones.

use crate::support::{Site, assert_says};

const BOOKED: &str = "<Sts><Cd>BOOK</Cd></Sts>";
const AFTERNOON: &str = "<DtTm>2026-03-23T15:15:00Z</DtTm>";

fn entry(reference: &str, amount: &str, side: &str, status: &str, booked: &str, family: &str) -> String {
    let (domain, family) = family.split_once('/').unwrap();
    format!(
        "<Ntry><Amt Ccy='EUR'>{amount}</Amt><CdtDbtInd>{side}</CdtDbtInd>{status}<BookgDt>{booked}</BookgDt>
         <AcctSvcrRef>{reference}</AcctSvcrRef><BkTxCd><Domn><Cd>{domain}</Cd><Fmly><Cd>{family}</Cd></Fmly></Domn></BkTxCd>
         <NtryDtls><TxDtls><Amt Ccy='CHF'>1</Amt><CdtDbtInd>CRDT</CdtDbtInd></TxDtls></NtryDtls></Ntry>"
    )
}

fn camt(version: &str, entries: &[String]) -> String {
    let (message, part) =
        if version.starts_with("053") { ("BkToCstmrStmt", "Stmt") } else { ("BkToCstmrDbtCdtNtfctn", "Ntfctn") };
    format!(
        "<Document xmlns='urn:iso:std:iso:20022:tech:xsd:camt.{version}'><{message}><{part}>
         <Acct><Id><Othr><Id>DCA1</Id></Othr></Id></Acct><Bal><Amt Ccy='EUR'>999</Amt></Bal>{}</{part}></{message}></Document>",
        entries.concat()
    )
}

fn semt(account_and_postings: &str) -> String {
    format!(
        "<Document xmlns='urn:iso:std:iso:20022:tech:xsd:semt.017.001.09'><SctiesTxPstngRpt>
         <StmtGnlDtls><StmtBsis><Cd>SETT</Cd></StmtBsis></StmtGnlDtls>{account_and_postings}</SctiesTxPstngRpt></Document>"
    )
}

fn postings(account: &str, movement: &str, quantity: &str, times: &[&str]) -> String {
    let posting = |at: &&str| {
        format!(
            "<Tx><AcctOwnrTxId>T1</AcctOwnrTxId><TxDtls><SctiesMvmntTp>{movement}</SctiesMvmntTp>
             <PstngQty><Qty>{quantity}</Qty></PstngQty><FctvSttlmDt>{at}</FctvSttlmDt></TxDtls></Tx>"
        )
    };
    let postings: String = times.iter().map(posting).collect();
    format!(
        "<SfkpgAcct><Id>{account}</Id></SfkpgAcct><FinInstrmDtls><FinInstrmId><ISIN>DE0000000009</ISIN></FinInstrmId>{postings}</FinInstrmDtls>"
    )
}

#[test]
fn an_entry_in_a_notification_and_a_statement_counts_once() {
    let site = Site::new();
    site.write("in/cash_accounts.csv", "cash_account,cash_party_bic,ncb_bic,currency\nDCA1,BANKDEAA,NCBADEFF,EUR\n");
    site.write(
        "in/a.xml",
        camt("054.001.08", &[entry("R1", "100", "DBIT", BOOKED, "<DtTm>2026-03-23T15:14:59Z</DtTm>", "SECU/SETT")]),
    );
    let old = "<Sts>BOOK</Sts>";
    let entries = [
        entry("R1", "100.00", "DBIT", old, AFTERNOON, "SECU/SETT"),
        entry("R1", "100.00", "CRDT", old, AFTERNOON, "SECU/BLOC"),
        entry("R2", "1.250", "CRDT", old, "<DtTm>2026-03-23T23:30:00Z</DtTm>", "CAMT/ACCB"),
        entry("", "7", "CRDT", "<Sts>PDNG</Sts>", "", "SECU/SETT"),
    ];
    site.write("in/b.xml", camt("053.001.02", &entries));
    assert_says(&site.exits(0, "load in").1, &["3 rows of cash_postings, 1 left out", "cash_postings: 3 added"]);
    let expected = [
        "DCA1/R1/CRDT,2026-03-23,RESTRICTION,100.00,NCBADEFFXXX",
        "DCA1/R1/DBIT,2026-03-23,INSTRUCTION,100.00,NCBADEFFXXX",
        "DCA1/R2/CRDT,2026-03-24,LIQUIDITY_TRANSFER,1.25,NCBADEFFXXX",
    ];
    assert_eq!(
        site.sql("SELECT posting_id, business_date, origin, amount, ncb_bic FROM cash_postings ORDER BY 1"),
        expected
    );
    let result = site.json("run SCT05 --period 2026-03-23 --currency EUR");
    assert_eq!(crate::support::rows(&result, "main").last().unwrap()["debit_rt2_value"], "100.00");
}

#[test]
fn two_entries_with_one_reference_are_not_merged() {
    let site = Site::new();
    site.write(
        "a.xml",
        camt("053.001.08", &["1", "2"].map(|amount| entry("R1", amount, "DBIT", BOOKED, AFTERNOON, "SECU/SETT"))),
    );
    assert_says(&site.failed("load a.xml"), &["a.xml:4", "DCA1/R1/DBIT", "also at a.xml:2"]);
}

#[test]
fn a_slot_is_set_only_for_entries_without_a_time() {
    let site = Site::new();
    let entries = [("R1", "<Dt>2026-03-23+01:00</Dt>"), ("R2", AFTERNOON)]
        .map(|(id, at)| entry(id, "1", "DBIT", BOOKED, at, "SECU/SETT"));
    site.write("a.xml", camt("054.001.02", &entries));
    assert_says(&site.failed("load a.xml"), &["a.xml:2", "--set time_slot="]);
    site.ok("load a.xml --set time_slot=RT4 --set origin=RESTRICTION");
    let rows = site.sql("SELECT business_date, time_slot, origin FROM cash_postings ORDER BY posting_id");
    assert_eq!(rows, ["2026-03-23,RT4,RESTRICTION", "2026-03-23,,RESTRICTION"]);
}

#[test]
fn one_envelope_may_hold_cash_and_securities() {
    let site = Site::new();
    let parts = postings("S1", "RECE", "<Unit>5</Unit>", &[AFTERNOON, "<DtTm>2026-03-23T15:45:00Z</DtTm>"]);
    let nested = format!(
        "<SfkpgAcct><Id>Main</Id></SfkpgAcct><SubAcctDtls>{}</SubAcctDtls>",
        postings("S2", "DELI", "<FaceAmt>1.500</FaceAmt>", &[AFTERNOON])
    );
    let messages =
        [semt(&parts), camt("054.001.08", &[entry("R1", "1", "DBIT", BOOKED, AFTERNOON, "SECU/SETT")]), semt(&nested)];
    site.write(
        "a.xml",
        format!(
            "<Xchg xmlns='urn:iso:std:iso:20022:tech:xsd:head.002.001.01'><Pyld>{}</Pyld></Xchg>",
            messages.concat()
        ),
    );
    assert_says(&site.exits(0, "load a.xml").1, &["cash_postings: 1 added", "securities_postings: 3 added"]);
    let query = "SELECT securities_account, credit_debit, settlement_type, CAST(sum(quantity) * 10 AS INT) FROM securities_postings GROUP BY 1, 2, 3 ORDER BY 1";
    assert_eq!(site.sql(query), ["S1,CRDT,UNIT,100", "S2,DBIT,NOMI,15"]);
    site.write("b.xml", semt(&nested).replace("SETT", "TRAD"));
    assert_says(&site.failed("load b.xml"), &["not on a settlement-date basis"]);
}
