measures:
  volume: {count: rows, label: Volume}
  volume_totally_settled: {count: rows, where: {final_status: TOTALLY_SETTLED}}
  volume_partially_settled:
    count: rows
    where: {final_status: PARTIALLY_SETTLED}
    label: Volume partially settled / partially cancelled
  volume_totally_cancelled: {count: rows, where: {final_status: TOTALLY_CANCELLED}}

  original_value: {sum: original_amount}
  matched_value: {sum: matched_amount}
  settled_value: {sum: settled_amount}
  value_totally_settled: {sum: settled_amount, where: {final_status: TOTALLY_SETTLED}}
  value_partially_settled: {sum: settled_amount, where: {final_status: PARTIALLY_SETTLED}}
  value_partially_cancelled: {sum: cancelled_amount, where: {final_status: PARTIALLY_SETTLED}}
  value_totally_cancelled: {sum: cancelled_amount, where: {final_status: TOTALLY_CANCELLED}}

  original_quantity: {sum: original_quantity}
  settled_quantity: {sum: settled_quantity}
  quantity_totally_settled: {sum: settled_quantity, where: {final_status: TOTALLY_SETTLED}}
  quantity_partially_settled: {sum: settled_quantity, where: {final_status: PARTIALLY_SETTLED}}
  quantity_partially_cancelled: {sum: cancelled_quantity, where: {final_status: PARTIALLY_SETTLED}}
  quantity_totally_cancelled: {sum: cancelled_quantity, where: {final_status: TOTALLY_CANCELLED}}

sets:
  volumes: [volume_totally_settled, volume_partially_settled, volume_totally_cancelled]
  values: [value_totally_settled, value_partially_settled, value_partially_cancelled, value_totally_cancelled]
  quantities: [quantity_totally_settled, quantity_partially_settled, quantity_partially_cancelled,
               quantity_totally_cancelled]
