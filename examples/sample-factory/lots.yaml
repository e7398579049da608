name: lots
version: v1
driver:
  kind: merge
  merge:
    mode: join
    trim_keys: true
    fold_keys: true
    inputs:
      - pipeline: shipments
        key_paths: [/Lot]
        fields:
          lot: /Lot
          customer: /Customer
          shipped_on: { path: /Shipped, as: date, format: DD.MM.YYYY }
          weight_kg: { path: /Weight kg, as: decimal, locale: de-DE }
      - pipeline: mes
        key_paths: [/lot_id]
        fields:
          lot: /lot_id
          product: /product
          made_on: { expr: "plant & ', ' & line" }
          good_qty: /good_qty
          scrap_qty: { expr: planned_qty - good_qty }
      - pipeline: qms
        key_paths: [/lot]
        collect: inspections
        fields:
          id: /inspection_id
          characteristic: /characteristic
          result: /result
