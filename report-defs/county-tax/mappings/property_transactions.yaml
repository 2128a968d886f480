description: Changes to the property master, 66 characters each. A change's fields start at 10, in the master's order.
files: ["trans*.in"]
format: fixed
dates: MMDDYY
records:
  name:
    table: property_changes
    length: 66
    when: {change_type: N}
    fields:
      - {plat: 1-3, block: 4-5, lot: 6-7, change_type: 8-9, source_file: {copy: file.name}, source_line: {copy: file.line}}
      - {owner_name: 10-29}
  name_and_address:
    table: property_changes
    length: 66
    when: {change_type: NA}
    fields:
      - {plat: 1-3, block: 4-5, lot: 6-7, change_type: 8-9, source_file: {copy: file.name}, source_line: {copy: file.line}}
      - {owner_name: 10-29, owner_address: 30-49, owner_city: 50-59, owner_state: 60-61, owner_zip: 62-66}
  address:
    table: property_changes
    length: 66
    when: {change_type: A}
    fields:
      - {plat: 1-3, block: 4-5, lot: 6-7, change_type: 8-9, source_file: {copy: file.name}, source_line: {copy: file.line}}
      - {owner_address: 10-29, owner_city: 30-39, owner_state: 40-41, owner_zip: 42-46}
  code_and_value:
    table: property_changes
    length: 66
    when: {change_type: PV}
    fields:
      - {plat: 1-3, block: 4-5, lot: 6-7, change_type: 8-9, source_file: {copy: file.name}, source_line: {copy: file.line}}
      - {property_code: 10-11, property_value: {from: 12-20, overpunch: true}, appraisal_date: 21-26}
  value:
    table: property_changes
    length: 66
    when: {change_type: V}
    fields:
      - {plat: 1-3, block: 4-5, lot: 6-7, change_type: 8-9, source_file: {copy: file.name}, source_line: {copy: file.line}}
      - {property_value: {from: 10-18, overpunch: true}, appraisal_date: 19-24}
  added_special:
    table: property_changes
    length: 66
    when: {change_type: AS}
    fields:
      - {plat: 1-3, block: 4-5, lot: 6-7, change_type: 8-9, source_file: {copy: file.name}, source_line: {copy: file.line}}
      - {special_assessment: 10-11}
  # DS has two meanings. A taxing unit's letter in place 11 makes it the deletion of a special assessment.
  deleted_special:
    table: property_changes
    length: 66
    when: {change_type: DS, unit: [C, S, T]}
    fields:
      - {plat: 1-3, block: 4-5, lot: 6-7, change_type: 8-9, source_file: {copy: file.name}, source_line: {copy: file.line}}
      - {special_assessment: 10-11, unit: 11}
  past_due_county:
    table: property_changes
    length: 66
    when: {change_type: DC}
    fields:
      - {plat: 1-3, block: 4-5, lot: 6-7, change_type: 8-9, source_file: {copy: file.name}, source_line: {copy: file.line}}
      - {past_due_county: {from: 10-18, implied: 2, overpunch: true}}
  past_due_school:
    table: property_changes
    length: 66
    when: {change_type: DS}
    fields:
      - {plat: 1-3, block: 4-5, lot: 6-7, change_type: 8-9, source_file: {copy: file.name}, source_line: {copy: file.line}}
      - {past_due_school: {from: 10-18, implied: 2, overpunch: true}}
  past_due_city:
    table: property_changes
    length: 66
    when: {change_type: DT}
    fields:
      - {plat: 1-3, block: 4-5, lot: 6-7, change_type: 8-9, source_file: {copy: file.name}, source_line: {copy: file.line}}
      - {past_due_city: {from: 10-18, implied: 2, overpunch: true}}
  # TAXERR lists these.
  unknown:
    table: property_changes
    length: 66
    fields:
      - {plat: 1-3, block: 4-5, lot: 6-7, change_type: 8-9, source_file: {copy: file.name}, source_line: {copy: file.line}}
