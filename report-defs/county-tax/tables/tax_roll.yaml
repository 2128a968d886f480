title: Tax roll download
columns:
  - account_type: {length: 1, label: Type}
  - account_number: {length: 8, label: Account}
  - current_tax: {type: decimal, digits: 8, decimals: 2, label: Current year tax}
  - delinquent_or_paid: {type: decimal, digits: 8, decimals: 2, description: "Delinquent if so marked, and otherwise paid"}
  - delinquent: {codes: yes_no}
  - tax_sale: {codes: yes_no, description: A tax sale certificate is outstanding}
  - owner_name
  - situs_address: {label: Situs address}
  - legal_1: {label: Legal line 1}
  - legal_2: {label: Legal line 2}
  - legal_3: {label: Legal line 3}
  - legal_4: {label: Legal line 4}
  - legal_5: {label: Legal line 5}
  - source_file
  - source_line
key: [account_type, account_number]
