name: mes
version: v1
driver:
  kind: db
  db:
    kind: sqlite
    connection: mes.db
    query: select * from lots
payload_format: json
record_id_paths: [/lot_id]
record_id_policy: strict
required_paths: [/line, /product]
schema:
  properties:
    good_qty: { type: integer, minimum: 0 }
