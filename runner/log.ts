import { type Logger, pino } from "pino";

/** One JSON object a line, on stderr. ROOTLINE_LOG_LEVEL sets how much. */
export function createLogger(): Logger {
  return pino(
    {
      level: process.env.ROOTLINE_LOG_LEVEL || "info",
      base: { pid: process.pid },
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
    },
    process.stderr,
  );
}
