import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, existsSync, openSync, statSync } from "node:fs";
import { chmod, lchown, mkdtemp, readdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { RootlineError } from "../../lib/base/errors.ts";
import { type Account, canEnter, serverAccount } from "./account.ts";
import { findPrograms } from "./programs.ts";

export const SUPERUSER = "rootline";

const DRAFT_PREFIX = "new-";
const MAX_LOG_BYTES = 10 * 1024 * 1024;
const INITDB_FLAGS = [
  `--username=${SUPERUSER}`,
  "--auth=scram-sha-256",
  "--encoding=UTF8",
  "--locale=C",
  "--locale-provider=builtin",
  "--builtin-locale=C.UTF-8",
];

/** The embedded server's files, and the way to run Postgres's programs on them. */
export class Cluster {
  private readonly folder: string;
  private readonly account: Account | undefined;
  private readonly programs: string;
  /**
   * The folder as the server names it. Under a private folder such as /root, its account gets there through an
   * inherited descriptor, so that no permission has to be loosened.
   */
  private readonly seenAs: string;

  private constructor(folder: string, account: Account | undefined, programs: string) {
    this.folder = folder;
    this.account = account;
    this.programs = programs;
    this.seenAs = canEnter(account, folder) ? folder : "/proc/self/fd/3";
  }

  static async at(folder: string): Promise<Cluster> {
    const account = serverAccount(join(folder, "data"));
    if (account) await chmod(folder, 0o711);
    return new Cluster(folder, account, await findPrograms(folder, account));
  }

  private get logFile(): string {
    return join(this.folder, "server.log");
  }

  /** Starts a program in a session of its own, so that a Ctrl-C meant for one command does not reach it. */
  launch(program: "postgres" | "initdb", args: string[], data = "data"): ChildProcess {
    const logSize = statSync(this.logFile, { throwIfNoEntry: false })?.size ?? 0;
    const log = openSync(this.logFile, logSize > MAX_LOG_BYTES ? "w" : "a", 0o600);
    const inherited = this.seenAs === this.folder ? [] : [openSync(this.folder, "r")];
    try {
      return spawn(join(this.programs, program), args, {
        ...this.account,
        cwd: this.programs,
        env: { PGDATA: join(this.seenAs, data), LC_ALL: "C", TZ: "UTC" } as unknown as NodeJS.ProcessEnv,
        stdio: ["ignore", log, log, ...inherited],
        detached: true,
      });
    } finally {
      for (const descriptor of [log, ...inherited]) closeSync(descriptor);
    }
  }

  /** Makes the data folder unless it exists. It appears by rename, so a crash leaves no half of one. */
  async prepare(password: string): Promise<void> {
    const data = join(this.folder, "data");
    if (existsSync(data)) return this.handOver(data);
    for (const name of await readdir(this.folder)) {
      if (name.startsWith(DRAFT_PREFIX)) await rm(join(this.folder, name), { recursive: true, maxRetries: 10 });
    }
    const draft = await mkdtemp(join(this.folder, DRAFT_PREFIX));
    await writeFile(join(draft, "password"), password);
    await this.handOver(draft);
    const flags = [...INITDB_FLAGS, `--pwfile=${join(this.seenAs, basename(draft), "password")}`];
    const [status] = await once(this.launch("initdb", flags, join(basename(draft), "data")), "exit");
    if (status !== 0) throw await this.failure("could not be created");
    await rename(join(draft, "data"), data);
    await rm(draft, { recursive: true });
  }

  /** Gives the server's account a folder that root made, or copied from elsewhere. */
  private async handOver(folder: string): Promise<void> {
    if (!this.account || statSync(folder).uid === this.account.uid) return;
    for (const name of [...(await readdir(folder, { recursive: true })), ""]) {
      await lchown(join(folder, name), this.account.uid, this.account.gid);
    }
  }

  async failure(what: string): Promise<RootlineError> {
    const lastLines = (await readFile(this.logFile, "utf8")).trimEnd().split("\n").slice(-4);
    return new RootlineError(
      "EMBEDDED_POSTGRES_FAILED",
      [`The embedded database ${what}. Its log, ${this.logFile}, ends with:`, ...lastLines].join("\n  "),
    );
  }
}
