title: The parcels that exist
columns:
  - parcel
  - status: {upper: true, max_length: 1}
key: [parcel]
