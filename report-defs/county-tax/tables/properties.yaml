title: Property master
columns:
  - plat
  - block
  - lot
  - property_fields
  - special_assessments: {max_length: 20, description: "Up to ten codes: a digit, then C (county), S (school) or T (city)"}
required: [property_value]
key: [plat, block, lot]
rules:
  - {refuse: "plat || block || lot !~ '^[0-9]+$'", column: plat, because: "plat, block and lot are numeric"}
  - {refuse: "owner_zip !~ '^[0-9]{5}$'", column: owner_zip, because: a zip code is five digits}
