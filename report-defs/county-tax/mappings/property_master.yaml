description: The property master, 130 characters for each property.
files: ["mast*.in"]
format: fixed
length: 130
table: properties
fields:
  - plat: 1-3
  - block: 4-5
  - lot: 6-7
  - owner_name: 8-27
  - owner_address: 28-47
  - owner_city: 48-57
  - owner_state: 58-59
  - owner_zip: 60-64
  - property_code: 65-66
  - property_value: {from: 67-75, overpunch: true}
  - appraisal_date: {from: 76-81, dates: MMDDYY}
  - special_assessments: 82-101
  - past_due_county: {from: 102-110, implied: 2, overpunch: true}
  - past_due_school: {from: 111-119, implied: 2, overpunch: true}
  - past_due_city: {from: 120-128, implied: 2, overpunch: true}
