"""Drives the web app in the Chromium on PATH, on the generated sample data.

Usage: python3 tests/browser/run.py BINARY [--screenshot FILE]
"""

import argparse
import json
import re
import shutil
import subprocess
import sys
import tempfile
import traceback
from contextlib import contextmanager
from pathlib import Path

from openpyxl import load_workbook
from playwright.sync_api import expect, sync_playwright

SAMPLES = Path(__file__).resolve().parents[2] / "sample-data" / "t2s"
BANK, DEPOSITORY, PARTICIPANT = "NCBADEFFXXX", "CSDADEFFXXX", "BAAADEX0XXX"
SLOTS = "/reports/SCT05/result?period=2026-03-16..2026-03-31&currency=EUR"
MARKUP = "<img src=x onerror=alert(1)>"
PATIENCE_MS = 120_000


class Site:
    """A warehouse with two users, in a folder of its own."""

    def __init__(self, binary, folder):
        self.command = [str(binary), "--warehouse", str(folder / "warehouse")]
        self.folder = folder
        self.address = None
        self.run("load", str(SAMPLES))
        users = {BANK: "analyst", DEPOSITORY: "operations"}
        self.tokens = {
            party: self.run("user", "add", name, "--as", party, "--users", "users.json").strip()
            for party, name in users.items()
        }

    def run(self, *arguments):
        done = subprocess.run([*self.command, *arguments], cwd=self.folder, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def tables(self, arguments, party):
        result = json.loads(self.run("run", *arguments.split(), "--as", party, "--format", "json"))
        return {table["id"]: table["rows"] for table in result["tables"]}

    @contextmanager
    def serving(self):
        flags = ["--listen", "127.0.0.1:0", "--users", "users.json", "--access-log", "access.log", "--timeout", "120"]
        with subprocess.Popen([*self.command, "serve", *flags], cwd=self.folder, stdout=subprocess.PIPE) as server:
            try:
                self.address = server.stdout.readline().decode().split()[-1]
                print(f"Serving at {self.address}")
                yield
            finally:
                server.terminate()

    def sign_in(self, page, party, path="/"):
        page.goto(self.address + path)
        page.get_by_label("Token").fill(self.tokens[party])
        page.get_by_role("button", name="Sign in").click()
        expect(page.locator(".who")).to_contain_text(party)


def field(page, label):
    return page.get_by_role("combobox", name=label)


def pick(page, label, typed):
    field(page, label).fill(typed)
    expect(page.locator("[role=option].active")).to_be_visible()
    page.keyboard.press("Enter")


def test_sign_in_and_out(site, page):
    page.goto(site.address)
    page.get_by_label("Token").fill("wrong")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_have_text("This token is not valid.")
    site.sign_in(page, BANK, "/reports/SCT01")
    expect(page.get_by_role("heading", level=1)).to_contain_text("SCT01")
    assert page.evaluate("document.cookie") == "" and site.tokens[BANK] not in page.url
    page.get_by_role("button", name="Sign out").click()
    expect(page.get_by_label("Token")).to_be_visible()


def test_compare_two_periods_and_download_the_workbook(site, page):
    site.sign_in(page, BANK)
    page.get_by_role("searchbox").fill("comparison")
    expect(page.locator(".reports li:visible")).to_have_count(1)
    page.keyboard.press("Enter")
    page.get_by_label("Period 1 from").fill("2026-03-16")
    page.get_by_role("group", name="Recent periods for Period 2").get_by_text("2026-W13").click()
    pick(page, "Currency", "eu")
    page.get_by_role("button", name="Run report").click()
    expect(page.locator(".field", has_text="Period 1 required")).to_contain_text("A range needs both ends")
    page.get_by_label("Period 1 to").fill("2026-03-20")
    page.get_by_role("button", name="Run report").click()

    expect(page.locator(".chart")).to_have_count(2)
    page.get_by_role("tab", name="Period 1", exact=True).press("ArrowRight")
    page.reload()
    expect(page.get_by_role("tab", selected=True)).to_have_text("Period 2")
    expected = site.tables("SCT04 --period1 2026-W12 --period2 2026-W13 --currency EUR", BANK)
    volume = expected["period2"][-1]["debit_volume_totally_settled"]
    figure = page.get_by_role("tabpanel").locator(".total td").first
    expect(figure).to_have_text(str(volume))

    with page.expect_download() as download:
        page.get_by_role("link", name="XLSX").click()
    path = site.folder / download.value.suggested_filename
    download.value.save_as(path)
    sheets = load_workbook(path).worksheets
    totals = [row[2] for sheet in sheets[:3] for row in sheet.values if row and row[0] == "Total"]
    assert totals == [expected[name][-1]["debit_volume_totally_settled"] for name in ("period1", "period2", "change")]

    figure.get_by_role("link").click()
    expect(page.locator("tbody tr")).to_have_count(volume)
    page.get_by_role("link", name="Back to the summary").click()
    expect(page.get_by_role("tab", selected=True)).to_have_text("Period 2")


def test_search_page_through_and_open_a_detail(site, page):
    site.sign_in(page, DEPOSITORY, "/reports/INX02")
    page.get_by_role("radio", name="Account number").check()
    pick(page, "Securities account", "0101")
    page.get_by_role("radio", name="Party BIC").check()
    expect(field(page, "Securities account")).to_be_hidden()
    expect(page.get_by_label("Original settlement amount from")).to_be_hidden()
    page.get_by_role("checkbox", name="Amounts").check()
    expect(page.get_by_label("Original settlement amount from")).to_be_visible()
    pick(page, "Securities party", "alderbridge")
    page.get_by_role("button", name="Search").click()
    expect(page).to_have_url(f"{site.address}/reports/INX02/result?securities-party={PARTICIPANT}")
    page.go_back()
    expect(page.locator(".chip")).to_contain_text([PARTICIPANT])
    page.go_forward()

    rows = site.tables(f"INX02 --securities-party {PARTICIPANT}", DEPOSITORY)["list"]
    page.get_by_role("link", name="Next").click()
    expect(page.locator(".tools")).to_contain_text(f"101–200 of {len(rows)} rows")
    page.get_by_role("link", name=rows[100]["instruction_id"]).click()
    expect(page.locator(".card").first).to_contain_text(rows[100]["actor_reference"])
    page.get_by_role("button", name="Back to the list").click()
    expect(page).to_have_url(re.compile("page=2"))


def test_pickers_narrow_with_the_scope_and_one_another(site, page):
    site.sign_in(page, BANK, "/reports/SCT01")
    options = page.get_by_role("listbox").get_by_role("option")
    field(page, "DCA number").click()
    in_scope = site.run("values", "SCT01", "account", "--as", BANK).splitlines()
    expect(options).to_have_count(len(in_scope))
    page.keyboard.press("Escape")
    pick(page, "Party BIC", PARTICIPANT)
    field(page, "DCA number").press("ArrowDown")
    own = [line.replace("\t", " ") for line in in_scope if line.endswith(PARTICIPANT)]
    assert 1 < len(own) < len(in_scope)
    expect(options).to_have_text(own)
    for key in ("ArrowDown", "Enter"):
        page.keyboard.press(key)
    expect(page.locator(".chip")).to_have_count(2)
    page.keyboard.press("Backspace")
    expect(page.locator(".chip")).to_have_count(1)


def test_a_long_list_is_searched_whole_and_markup_stays_text(site, page):
    lines = [f"ZZ{number:04},{PARTICIPANT},{DEPOSITORY}" for number in range(300)]
    header = "securities_account,securities_party_bic,csd_bic"
    (site.folder / "securities_accounts.csv").write_text("\n".join([header, *lines]))
    party = f"parent_bic,party_bic,party_type,name\n{DEPOSITORY},MARKDEX0XXX,CSDP,{MARKUP}\n"
    (site.folder / "parties.csv").write_text(party)
    site.run("load", "securities_accounts.csv", "parties.csv")
    site.sign_in(page, DEPOSITORY, "/reports/SST02")
    pick(page, "account", "zz0299")
    expect(page.locator(".chip")).to_contain_text(["ZZ0299"])
    field(page, "Party BIC").fill("MARK")
    expect(page.get_by_role("listbox").get_by_role("option")).to_have_text([f"MARKDEX0XXX {MARKUP}"])


def test_headings_keys_and_totals_stay_in_view(site, page):
    page.set_viewport_size({"width": 1000, "height": 420})
    site.sign_in(page, BANK, SLOTS)
    sheet = page.locator(".sheet")
    expect(sheet.locator(".pinned")).to_be_attached()
    assert sheet.evaluate("sheet => (sheet.scrollIntoView(), sheet.scrollTo(900, 90), sheet.scrollTop)") == 90
    for part in (".groups >> nth=0", ".total th >> nth=0", ".total th >> nth=1"):
        expect(sheet.locator(part)).to_be_in_viewport()


def test_a_narrow_window_never_scrolls_sideways(site, page):
    page.set_viewport_size({"width": 380, "height": 700})
    site.sign_in(page, BANK)
    for path in ("/", "/reports/SCT04", "/reports/INX04", SLOTS):
        page.goto(site.address + path)
        assert page.evaluate("document.documentElement.scrollWidth") <= 380, path


def run_test(test, site, browser):
    """Any script error, refused resource or request to another host fails the test too."""
    with browser.new_context() as context:
        context.set_default_timeout(PATIENCE_MS)
        page, faults = context.new_page(), []
        page.on("pageerror", faults.append)
        page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
        page.on("request", lambda sent: sent.url.startswith((site.address, "data:")) or faults.append(sent.url))
        try:
            test(site, page)
            assert not faults, faults
        except Exception:  # noqa: BLE001 - one test's failure must not hide the others'
            print(f"FAILED {test.__name__}\n{traceback.format_exc()}")
            return False
    print(f"ok {test.__name__}")
    return True


def screenshot(site, browser, path):
    page = browser.new_page(viewport={"width": 1424, "height": 1000})
    site.sign_in(page, BANK, SLOTS)
    expect(page.locator(".pinned")).to_be_attached()
    page.screenshot(path=path)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--screenshot", type=Path, help="also write the README's picture to this file")
    arguments = parser.parse_args()
    chromium = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if not chromium:
        sys.exit("There is no chromium on PATH.")
    expect.set_options(timeout=PATIENCE_MS / 4)
    tests = [test for name, test in globals().items() if name.startswith("test_")]
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        site = Site(arguments.binary.resolve(), Path(folder))
        with site.serving(), playwright.chromium.launch(executable_path=chromium) as browser:
            if arguments.screenshot:
                screenshot(site, browser, arguments.screenshot)
            results = [run_test(test, site, browser) for test in tests]
    print(f"{results.count(True)} passed, {results.count(False)} failed")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
