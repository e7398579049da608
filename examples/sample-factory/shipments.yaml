name: shipments
version: v1
driver:
  kind: file
  input: shipments.csv
payload_format: json
record_id_paths: [/Delivery]
record_id_policy: strict
required_paths: [/Lot]
