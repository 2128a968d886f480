description: The tax roll download, 359 characters and a line end for each account.
files: ["taxroll*"]
format: fixed
encoding: windows-1252
table: tax_roll
fields:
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
  - source_file: {copy: file.name}
  - source_line: {copy: file.line}
