title: Changes to the property master
description: They apply in the order of their files' names and lines. An empty field changes nothing.
columns:
  - source_file
  - source_line
  - plat
  - block
  - lot
  - change_type: {upper: true}
  - property_fields
  - special_assessment: {length: 2}
required: [plat, block, lot, change_type]
key: [source_file, source_line]
rules:
  - {refuse: "plat || block || lot !~ '^[0-9]+$'", column: plat, because: "plat, block and lot are numeric"}
  - {refuse: "owner_zip !~ '^[0-9]{5}$'", column: owner_zip, because: a zip code is five digits}
