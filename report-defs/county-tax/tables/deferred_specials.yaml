title: Special assessments on deferred parcels
columns:
  - parcel
  - tax_year
  - special_number: {label: Special}
  - special_name: {label: Name}
  - special_charge: {type: money, label: Charge}
required: [special_charge]
key: [parcel, tax_year, special_number]
