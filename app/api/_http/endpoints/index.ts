import type { Endpoint } from "../endpoint.ts";
import { INSTALLATION } from "./installation.ts";
import { PIPELINES } from "./pipelines.ts";
import { RECORDS } from "./records.ts";
import { SETTINGS } from "./settings.ts";
import { SINKS } from "./sinks.ts";

const IN_A_COMPANY = [...PIPELINES, ...RECORDS, ...SINKS, ...SETTINGS];

/** The whole API. A path that has been released stays for ever, so add to this and never change it. */
export const ENDPOINTS: Endpoint[] = [
  ...INSTALLATION,
  ...IN_A_COMPANY.map((endpoint) => ({ ...endpoint, path: `/companies/{company}${endpoint.path}` })),
];
