title: Property taxes due
description: Each property's tax to the county, the school district and the city, with page and grand totals.
from: tax_bills
criteria:
  - office: {type: text, free_text: true, description: The name at the head of each page}
  - location: {prefix: true, many: true, label: Location starts with, description: "A plat such as 101, or plat and block such as 101-02"}
notes:
  - TAXERR lists the properties that could not be billed and the changes that could not be applied.

statement:
  id: property
  columns:
    [location, owner_name, address, property_code, property_value, appraisal_date, special_codes: {label: Specials},
     county_tax, school_tax, city_tax, total_due, past_due]
  carry: [past_due_county, past_due_school, past_due_city]
  order: [location]
  totals: [county_tax, school_tax, city_tax, total_due, past_due, unbilled]
  total: "Grand totals (properties: {count()}; not billed: {unbilled})"
  spaced: true
  page_totals: true
  total_page: true
  children:
    overdue:
      by: [location]
      when: owed_to <> ''
      note: "Taxes are past due to: {owed_to}"
      order: [location]
    fault:
      by: [location]
      when: fault IS NOT NULL
      note: "Not billed: {fault}"
      order: [location]
