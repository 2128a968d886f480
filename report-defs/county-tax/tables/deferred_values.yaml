title: Market values by category
columns:
  - parcel
  - tax_year
  - category: {label: Category}
  - category_name: {label: Description}
  - acres
  - market_value: {type: dollars}
required: [market_value]
key: [parcel, tax_year, category]
