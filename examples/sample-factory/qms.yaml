name: qms
version: v1
driver:
  kind: db
  db:
    kind: sqlite
    connection: qms.db
    query: select * from inspections
payload_format: json
record_id_paths: [/inspection_id]
record_id_policy: strict
required_paths: [/lot]
schema:
  properties:
    measured_mm: { type: number }
    result: { enum: [pass, fail] }
