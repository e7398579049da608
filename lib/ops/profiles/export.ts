import { relative, resolve, sep } from "node:path";
import { z } from "zod";
import type { Issue } from "../../base/errors.ts";
import { companyFolder } from "../../base/settings.ts";
import { type Bundle, PROFILE_FORMAT } from "../../interface/profile.ts";
import { mapStrings, referencesIn } from "../../interface/references.ts";
import { connectionOf } from "../../sinks/kinds.ts";
import { localFiles } from "../../sources/local-files.ts";
import { parseInterface } from "../../sources/parse-interface.ts";
import { selectApprovals } from "../../store/companies/approvals.ts";
import { type Pipeline, selectPipelines } from "../../store/pipelines/select.ts";
import { loadRetention } from "../../store/retention/policies.ts";
import { type SinkState, selectSinks } from "../../store/sinks/select.ts";
import { sinkFiles } from "../sinks/paths.ts";
import { companyVerb } from "../verb.ts";
import { inputsFirst } from "./order.ts";
import { secretsIn } from "./secrets.ts";

/** By code point, so that the order does not depend on the database's locale. */
function sortedBy<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[] {
  return items.toSorted((left, right) => (keyOf(left) < keyOf(right) ? -1 : 1));
}

/** Paths inside the company's folder become relative, so that they fit any installation. */
function withRelativePaths<Settings>(settings: Settings, filePointers: string[], folder: string): Settings {
  function shorten(path: string): string {
    const inner = relative(folder, path);
    if (!path.startsWith(folder + sep) || resolve(folder, inner) !== path) return path;
    return (/^(?:-$|\$\{)/.test(inner) ? `./${inner}` : inner).replaceAll(sep, "/");
  }
  return mapStrings(settings, (text, pointer) => {
    const shortened = referencesIn(text)
      .filter(({ kind }) => kind === "file")
      .reduceRight(
        (rest, { name, start, end }) => `${rest.slice(0, start)}\${file:${shorten(name)}}${rest.slice(end)}`,
        text,
      );
    return filePointers.includes(pointer) ? shorten(shortened) : shortened;
  });
}

async function entryOf(
  { name, document, schedule, paused }: Pipeline,
  folder: string,
): Promise<Bundle["pipelines"][0]> {
  const pointers = localFiles(await parseInterface(document)).map(({ pointer }) => pointer);
  const { driver } = withRelativePaths({ driver: document.driver }, pointers, folder);
  return { name, schedule, paused, document: { ...document, driver } };
}

function sinkEntryOf({ document, paused }: SinkState, folder: string): Bundle["sinks"][0] {
  const pointers = sinkFiles(document).map(({ pointer }) => pointer);
  return { paused, document: { ...document, ...withRelativePaths(connectionOf(document), pointers, folder) } };
}

export const exportProfile = companyVerb({
  name: "profile.export",
  summary: "Give a company's set-up as one bundle, with its secrets by reference.",
  needs: "admin",
  input: z.strictObject({}),
  async run({ sql, company }): Promise<{ bundle: Bundle; secrets: string[]; warnings: Issue[] }> {
    const approvals = (await selectApprovals(sql, company.id)).map(({ name, version }) => ({ name, version }));
    const { ordered } = inputsFirst(sortedBy(await selectPipelines(sql, company.id), ({ name }) => name));
    const sinks = sortedBy(await selectSinks(sql, company.id), ({ name }) => name);
    const folder = companyFolder(company.slug);
    const bundle: Bundle = {
      rootline_profile: PROFILE_FORMAT,
      slug: company.slug,
      name: company.name,
      allowlist: sortedBy(approvals, ({ name, version }) => `${name}\n${version}`),
      pipelines: await Promise.all(ordered.map((pipeline) => entryOf(pipeline, folder))),
      sinks: sinks.map((sink) => sinkEntryOf(sink, folder)),
      retention: (await loadRetention(sql, company.id)).policy,
    };
    const warnings = ordered
      .filter(({ document }) => !approvals.some((at) => at.name === document.name && at.version === document.version))
      .map(({ name, document }) => ({
        code: "CONTRACT_NOT_ALLOWLISTED",
        path: null,
        message: `The pipeline ${name} cannot be imported, since ${document.name} ${document.version} is not on the allowlist. Approve it, or delete the pipeline.`,
      }));
    return { bundle, secrets: secretsIn(ordered, sinks), warnings };
  },
});
