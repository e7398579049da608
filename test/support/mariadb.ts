import { execFile, spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import mysql from "mysql2/promise";
import { vi } from "vitest";
import { freePort } from "./port.ts";
import { findProgram } from "./programs.ts";

const program = findProgram("mariadbd", "mariadb-server");

export const hasMariadb = program !== undefined;

/** Starts a MariaDB on loopback, in a zone other than UTC, with `flags` added to its own. Call `stop` when done. */
export async function startMariadb(flags = []) {
  const folder = mkdtempSync(join(tmpdir(), "rootline-mariadb-"));
  const socketPath = join(folder, "socket");
  const port = await freePort();
  const common = ["--no-defaults", `--datadir=${folder}/data`, `--user=${userInfo().username}`];
  const small = ["--innodb-log-file-size=8M", "--innodb-flush-method=nosync", `--tmpdir=${folder}`];
  const install = [...common, ...small, "--auth-root-authentication-method=normal", "--skip-test-db"];
  await promisify(execFile)(findProgram("mariadb-install-db", "mariadb-server"), install);
  const network = ["--bind-address=127.0.0.1", `--port=${port}`, `--socket=${socketPath}`, "--skip-name-resolve"];
  const defaults = ["--default-time-zone=+09:00", "--character-set-server=utf8mb4", "--max-allowed-packet=64M"];
  const child = spawn(program, [...common, ...small, ...network, ...defaults, ...flags], { stdio: "ignore" });
  const exited = once(child, "exit");
  const asRoot = () => mysql.createConnection({ socketPath, user: "root", multipleStatements: true });
  const admin = await vi.waitFor(asRoot, { timeout: 60_000, interval: 100 }).catch((error) => {
    child.kill("SIGKILL");
    throw error;
  });
  await admin.query("create user reader identified by 'reader-pass-1'; grant all on *.* to reader");
  return {
    port,
    socketPath,
    /** Runs statements as root, in the database that was made last, and gives the rows. */
    query: async (sql) => (await admin.query(sql))[0],
    /** Makes a database, runs `sql` in it, and gives its URL. */
    async createDatabase(sql = "") {
      const name = `test_${randomBytes(6).toString("hex")}`;
      await admin.query(`create database ${name}; use ${name}; ${sql}`);
      return `mysql://reader:reader-pass-1@127.0.0.1:${port}/${name}`;
    },
    async stop() {
      admin.destroy();
      child.kill("SIGKILL");
      await exited;
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
