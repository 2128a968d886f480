title: Errors in the property tax run
description: The properties that TAXBILL could not bill, and the changes that it could not apply.
from: tax_bill_errors

list:
  columns: [location, error, source_file: {label: File}, source_line: {label: Line}]
  order: [location, source_file, source_line]
