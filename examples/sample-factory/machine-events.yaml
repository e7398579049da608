name: machine-events
version: v1
driver:
  kind: stream
  stream:
    source: kafka
    kafka:
      brokers: ["127.0.0.1:9092"]
      topic: machine-events
      group_id: rootline
      format: json
      mode: mvp_file
      mvp_input: machine-events.jsonl
payload_format: json
record_id_paths: [/event_id]
required_paths: [/machine, /at]
filter: type != 'heartbeat'
