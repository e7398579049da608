import { z } from "zod";
import { companyFolder } from "../../base/settings.ts";
import { invalid, suggest } from "../../interface/validate.ts";
import { connectionOf, kindOf, parseSink } from "../../sinks/kinds.ts";
import { selectPipelines } from "../../store/pipelines/select.ts";
import { saveSink } from "../../store/sinks/save.ts";
import { type SinkDocument, type StoredSink, selectSinks } from "../../store/sinks/select.ts";
import { trustFor } from "../access/trust.ts";
import { moveCredentials } from "../secrets/move-credentials.ts";
import { type CompanyScope, companyVerb } from "../verb.ts";
import { requireSink, type Sink } from "./list.ts";
import { sinkFiles, withAbsoluteSinkPaths } from "./paths.ts";

async function assertRouteExists({ sql, company }: CompanyScope, route: readonly string[]): Promise<void> {
  const names = (await selectPipelines(sql, company.id)).map(({ name }) => name);
  const issues = route.flatMap((name, index) => {
    const message = `There is no pipeline called "${name}".${suggest(name, names)}`;
    return names.includes(name) ? [] : { code: "PIPELINE_NOT_FOUND", path: `/pipelines/${index}`, message };
  });
  if (issues.length > 0) throw invalid("The sink", issues);
}

/** Two writers would rotate a file, and mend its last line, under each other's hands. */
function assertOwnFile({ name, path }: SinkDocument, sinks: readonly StoredSink[]): void {
  const other = sinks.find((sink) => path !== undefined && sink.name !== name && sink.document.path === path);
  if (!other) return;
  const message = `The sink ${other.name} writes this file. Choose another.`;
  throw invalid("The sink", [{ code: "SINK_FILE_TAKEN", path: "/path", message }]);
}

export const addSink = companyVerb({
  name: "sink.add",
  summary: "Add a sink, or change the one of that name, which goes on from where it is.",
  needs: "admin",
  input: z.strictObject({
    document: z.unknown().describe("The sink. Its relative paths start at the company's folder."),
    replace: z.boolean().default(true).describe("Whether it may change a sink of the same name."),
  }),
  async run(scope, input): Promise<Sink & { created: boolean; secrets: string[] }> {
    const { sql, company } = scope;
    const settings = parseSink(input.document);
    const { name, pipelines: route } = settings;
    await assertRouteExists(scope, route);
    const given = withAbsoluteSinkPaths(input.document as SinkDocument, companyFolder(company.slug));
    const sinks = await selectSinks(sql, company.id);
    assertOwnFile(given, sinks);

    const before = sinks.find((sink) => sink.name === name);
    if (before && !input.replace) {
      const message = "There is a sink of this name already. Choose another.";
      throw invalid("The sink", [{ code: "SINK_EXISTS", path: "/name", message }]);
    }
    const { settings: connection, secrets } = await moveCredentials(scope, ["sink", name], connectionOf(given));
    const document = { ...given, ...connection } as SinkDocument;
    const trusted = await trustFor(scope, {
      settings: connection,
      before: before && { settings: connectionOf(before.document), trusted: before.trusted },
      files: sinkFiles(document),
    });
    const tidies = kindOf(settings).tidies?.(settings) ?? false;
    await saveSink(sql, { companyId: company.id, name, document, trusted }, { route, tidies });
    return { ...(await requireSink(scope, name)), created: before === undefined, secrets };
  },
  audit: (_input, { name, kind, created }) => ({ subject: name, details: { kind, created } }),
});
