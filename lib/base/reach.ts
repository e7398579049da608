/** What a company's sources and sinks may touch. Each method throws a `RootlineError` to refuse. */
export interface Reach {
  /** Gives the path to open for a file that is about to be read, or else written. */
  file(path: string, use?: "write"): Promise<string>;
  /** Called with each resolved IP address before connecting to it. A Unix socket goes through `file`. */
  address(ip: string, port: number): void;
  /** The value of an environment variable that a setting refers to. */
  variable(name: string): string | undefined;
  /** It has an administrator's rights, so a name that only a proxy can look up is let through. */
  unconfined?: true;
}

/** For commands that work on files alone, with the rights of whoever typed them. */
export const UNLIMITED_REACH: Reach = {
  file: async (path) => path,
  address: () => {},
  variable: (name) => process.env[name],
  unconfined: true,
};

/** What an administrator can add to a company's reach. */
export const GRANT_KINDS = ["folder", "file", "variable"] as const;
