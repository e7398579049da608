import { Counter, Gauge, type Registry } from "prom-client";

const PIPELINE = ["company", "pipeline"];
const SINK = ["company", "sink"];

const COUNTERS = {
  records_total: ["Records read, by what became of them.", [...PIPELINE, "outcome"]],
  records_deleted_total: ["Records marked as deleted.", PIPELINE],
  runs_total: ["Reads that have ended, by status.", [...PIPELINE, "status"]],
  run_seconds_total: ["Time spent in the reads that have ended.", PIPELINE],
} as const;

const GAUGES = {
  current_records: ["Records that the pipeline holds now.", PIPELINE],
  open_dead_letters: ["Rejected records that nobody has dealt with.", PIPELINE],
  last_run_duration_seconds: ["How long the last read took.", PIPELINE],
  last_success_timestamp_seconds: ["When a read last succeeded, or 0 if none has.", PIPELINE],
  pipeline_health: ["1 for the pipeline's present level of health, and 0 for the others.", [...PIPELINE, "level"]],
  runs_queued: ["Runs that wait for their turn.", PIPELINE],
  runs_running: ["Runs that are at work.", PIPELINE],
  runners: ["Runners that are alive.", []],
  sink_lag_versions: ["Versions that a sink has yet to deliver.", [...SINK, "pipeline"]],
  sink_lag_seconds: ["The age of the oldest version that a sink has yet to deliver.", [...SINK, "pipeline"]],
  sink_failing: ["1 while a sink's deliveries fail.", SINK],
  sink_set_aside: ["Versions that a sink refused for good.", SINK],
} as const;

export type Families = Record<keyof typeof COUNTERS, Counter> & Record<keyof typeof GAUGES, Gauge>;

/** Every metric, with no values yet. */
export function registerFamilies(registry: Registry): Families {
  const create = (
    Kind: typeof Counter | typeof Gauge,
    table: Record<string, readonly [string, readonly string[]]>,
  ): unknown[][] =>
    Object.entries(table).map(([name, [help, labelNames]]) => [
      name,
      new Kind({ name: `rootline_${name}`, help, labelNames, registers: [registry] }),
    ]);
  return Object.fromEntries([...create(Counter, COUNTERS), ...create(Gauge, GAUGES)]);
}
