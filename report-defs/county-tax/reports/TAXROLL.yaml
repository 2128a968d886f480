title: Tax roll download
description: Every account with its tax, owner, address and legal description. As records it is the 361-byte download.
from: tax_roll
criteria:
  - account_number: {flag: account, many: true}
  - name: {column: owner_name, prefix: true, free_text: true, many: true, label: Name starts with}
  - delinquent

list:
  columns:
    [account_number, account_type, current_tax, delinquent_or_paid, delinquent, tax_sale, owner_name, situs_address,
     legal_1, legal_2, legal_3, legal_4, legal_5]
  order: [source_file, source_line, account_type, account_number]

records:
  file: TAXROLL.TXT
  encoding: windows-1252
  line_end: crlf
  bands:
    list:
      - account_type: {width: 1}
      - account_number: {width: 8}
      - current_tax: {width: 10, implied: 2}
      - delinquent_or_paid: {width: 10, implied: 2}
      - delinquent: {width: 1}
      - tax_sale: {width: 1}
      - owner_name: {width: 40}
      - situs_address: {width: 38}
      - legal_1: {width: 50}
      - legal_2: {width: 50}
      - legal_3: {width: 50}
      - legal_4: {width: 50}
      - legal_5: {width: 50}
