import { homedir } from "node:os";
import { join, resolve } from "node:path";

/** The folder for all that Rootline keeps: the embedded database, the secret key and companies' files. */
export function homeFolder(): string {
  return resolve(process.env.ROOTLINE_HOME || join(homedir(), ".rootline"));
}

/** A company's own files: uploads, and the sample's sources. */
export function companyFolder(slug: string): string {
  return join(homeFolder(), "companies", slug);
}
