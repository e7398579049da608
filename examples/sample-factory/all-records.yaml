name: all-records
version: v1
driver:
  kind: merge
  merge:
    mode: union
    dedupe: true
    inputs:
      - pipeline: mes
      - pipeline: qms
