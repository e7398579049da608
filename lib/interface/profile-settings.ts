import type { Issue } from "../base/errors.ts";
import { parseAssignments, type Variables } from "./profile-env.ts";
import { suggest } from "./validate.ts";

const PREFIX = "ROOTSYS_";
const MOST_COUNT = 1_000_000;

const DEFAULT_ALLOWLIST = "system/contracts/reference/allowlist.json";

const DEFAULT_INTERFACES: Record<string, string> = {
  MES: "mes.db.json",
  QMS: "qms.db.json",
  STREAM: "stream.kafka.sample.json",
  REST_SMOKE: "rest.smoke.json",
  POSTGRES_SMOKE: "postgres.smoke.json",
  MYSQL_SMOKE: "mysql.smoke.json",
};

const DEFAULT_COUNTS = {
  MES_ROW_COUNT: 200,
  QMS_ROW_COUNT: 200,
  SMOKE_DB_COUNT: 200,
  SMOKE_REST_COUNT: 200,
  COMPLEX_STREAM_RECORD_COUNT: 300,
  COMPLEX_INTERVAL_RUNS: 2,
  COMPLEX_REPLAY_INPUT_COUNT: 50,
};

const DEFAULT_NAMES = {
  SMOKE_REST_ID_PREFIX: "rest",
  COMPLEX_REPLAY_INTERFACE_NAME: "mes",
  COMPLEX_REPLAY_INTERFACE_VERSION: "v1",
};

/** Keys that only ROOTSYS's own scripts have a use for. */
const UNUSED_KEY = /^(?:UI_DIR|RUN_UI_DEV|\w+_OUT_DIR|SMOKE_REST_PORT|SMOKE_EXPECT_\w+|COMPANY_PROFILE|CONFIG_FILE)$/;

export type SmokeSettings = typeof DEFAULT_COUNTS & typeof DEFAULT_NAMES;

export interface RootsysSettings {
  allowlist: string;
  /** `role` is what follows `ROOTSYS_INTERFACE_` in the key. */
  interfaces: { role: string; path: string; isDefault: boolean }[];
  smoke: SmokeSettings;
  problems: Issue[];
  warnings: Issue[];
}

type Setting = (key: string) => string | undefined;

function smokeSettings(setting: Setting, problems: Issue[]): SmokeSettings {
  const counts = Object.entries(DEFAULT_COUNTS).map(([key, fallback]) => {
    const text = setting(key) ?? String(fallback);
    if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= MOST_COUNT) return [key, Number(text)];
    const message = `It must be a whole number from 1 to ${MOST_COUNT}, in digits alone.`;
    problems.push({ code: "PROFILE_COUNT_INVALID", path: PREFIX + key, message });
    return [key, fallback];
  });
  const names = Object.entries(DEFAULT_NAMES).map(([key, fallback]) => [key, setting(key) ?? fallback]);
  return Object.fromEntries([...counts, ...names]);
}

function unknownKeyWarnings(keys: string[]): Issue[] {
  const roles = Object.keys(DEFAULT_INTERFACES).map((role) => `INTERFACE_${role}`);
  const known = ["CONTRACT_REGISTRY", ...roles, ...Object.keys({ ...DEFAULT_COUNTS, ...DEFAULT_NAMES })];
  return keys
    .filter((key) => !known.includes(key) && !key.startsWith("INTERFACE_") && !UNUSED_KEY.test(key))
    .map((key) => ({
      code: "UNKNOWN_KEY",
      path: PREFIX + key,
      message: `This key is not known, and is ignored.${suggest(key, known)}`,
    }));
}

/** A ROOTSYS profile's settings. The environment beats the file, which beats the defaults; empty means the default. */
export function rootsysSettings(text: string, file: string, environment: Variables): RootsysSettings {
  const { values, problems } = parseAssignments(text, file, environment);
  const setting: Setting = (key) => (environment[PREFIX + key] ?? values.get(PREFIX + key)) || undefined;
  const path: Setting = (key) => setting(key)?.replaceAll("\\", "/");
  const keys = [...values.keys()].filter((key) => key.startsWith(PREFIX)).map((key) => key.slice(PREFIX.length));
  const ownRoles = keys.flatMap((key) => (setting(key) && /^INTERFACE_(.+)/.exec(key)?.[1]) || []);
  return {
    allowlist: path("CONTRACT_REGISTRY") ?? DEFAULT_ALLOWLIST,
    interfaces: [...new Set([...Object.keys(DEFAULT_INTERFACES), ...ownRoles])].map((role) => {
      const given = path(`INTERFACE_${role}`);
      return { role, path: given ?? `tests/fixtures/interfaces/${DEFAULT_INTERFACES[role]}`, isDefault: !given };
    }),
    smoke: smokeSettings(setting, problems),
    problems,
    warnings:
      keys.length > 0
        ? unknownKeyWarnings(keys)
        : [{ code: "PROFILE_EMPTY", path: file, message: `It sets no ${PREFIX} key, so the defaults apply.` }],
  };
}
