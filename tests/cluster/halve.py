"""usage: halve.py EXTRACT FOLDER FOLDER DAY...

Deals the extract's rows of those days out to two files of the same name."""

import csv
import sys
from pathlib import Path

extract, folders, days = Path(sys.argv[1]), sys.argv[2:4], sys.argv[4:]
with extract.open(newline="", encoding="utf-8") as file:
    reader = csv.DictReader(file)
    rows = [row for row in reader if row.get("business_date", days[0]) in days]
    header = reader.fieldnames
for position, folder in enumerate(folders):
    with (Path(folder) / extract.name).open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, header)
        writer.writeheader()
        writer.writerows(rows[position::2])
