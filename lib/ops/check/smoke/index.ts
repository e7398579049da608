import { attempt, type CheckResult, skip } from "../result.ts";
import type { Bench } from "./bench.ts";
import { checkKafka, checkNats } from "./brokers.ts";
import { checkMysql, checkPostgres, checkSqlite } from "./databases.ts";
import { checkMerge, checkReplay, checkSchedule } from "./flows.ts";
import { checkRest } from "./rest.ts";

/** A server is used only if its setting names it. */
export const SERVER_SETTINGS = {
  mysql: "ROOTLINE_CHECK_MYSQL_URL",
  nats: "ROOTLINE_CHECK_NATS_URL",
  kafka: "ROOTLINE_CHECK_KAFKA_BROKERS",
};

function onServer(
  name: keyof typeof SERVER_SETTINGS,
  work: (address: string) => Promise<string>,
): Promise<CheckResult> {
  const address = process.env[SERVER_SETTINGS[name]]?.trim();
  return attempt(name, () => (address ? work(address) : Promise.reject(skip(`${SERVER_SETTINGS[name]} is not set.`))));
}

/** Runs every scenario side by side. `onCreate` is told of each broker that gets something to remove afterwards. */
export function runScenarios(bench: Bench, onCreate: (broker: "nats" | "kafka") => void): Promise<CheckResult[]> {
  const sqlite = attempt("sqlite", () => checkSqlite(bench));
  return Promise.all([
    attempt("rest", () => checkRest(bench)),
    attempt("postgres", () => checkPostgres(bench)),
    sqlite,
    attempt("schedule", () => checkSchedule(bench)),
    attempt("replay", () => checkReplay(bench)),
    sqlite.then(({ status }) => attempt("merge", () => checkMerge(bench, status === "passed"))),
    onServer("mysql", (url) => checkMysql(bench, url)),
    onServer("nats", (url) => checkNats(bench, url, () => onCreate("nats"))),
    onServer("kafka", (brokers) => checkKafka(bench, brokers, () => onCreate("kafka"))),
  ]);
}
