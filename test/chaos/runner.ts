import { appendFileSync } from "node:fs";
import { startRootline } from "../support/cli.ts";
import { until } from "./wait.ts";

/** One place for a `rootline runner` process, which is started again whenever it is gone. */
export class RunnerProcess {
  isFrozen = false;
  isDisposed = false;
  /** What each process printed last that ended with nobody asking it to. */
  ownExits = [];

  constructor(env, logFile) {
    this.env = env;
    this.logFile = logFile;
    this.start();
  }

  start() {
    if (this.isDisposed) return;
    const started = startRootline(["runner"], { env: this.env });
    this.process = started;
    this.isEnding = false;
    started.child.stderr.on("data", (text) => appendFileSync(this.logFile, text));
    void started.done.then(({ status, stderr }) => {
      if (this.process !== started || this.isEnding) return;
      this.ownExits.push(`${started.child.signalCode ?? `status ${status}`}: ${stderr.slice(-600)}`);
      this.start();
    });
  }

  hasLogged(text) {
    return this.process.output.stderr.includes(text);
  }

  isReady() {
    return this.hasLogged('"runner started"');
  }

  hasStarted(run) {
    return this.hasLogged(`"run":${run},`);
  }

  freeze() {
    this.isFrozen = this.process.child.kill("SIGSTOP");
  }

  wake() {
    this.process.child.kill("SIGCONT");
    this.isFrozen = false;
  }

  /** Gives the exit status, which is null unless the process ended in good order. */
  async end(signal) {
    const { child, done } = this.process;
    this.isEnding = true;
    child.kill(signal);
    if (!(await until(() => child.exitCode !== null || child.signalCode !== null, 60_000))) child.kill("SIGKILL");
    return (await done).status;
  }

  async [Symbol.asyncDispose]() {
    this.isDisposed = true;
    await this.end("SIGKILL");
  }
}
