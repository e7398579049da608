import type { Driver } from "./source.ts";

/** Every `driver.kind`. */
export const DRIVERS: Record<string, Driver> = {};
