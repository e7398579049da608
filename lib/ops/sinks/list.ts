import { z } from "zod";
import { RootlineError } from "../../base/errors.ts";
import { suggest } from "../../interface/validate.ts";
import { kindOf, parseSink } from "../../sinks/kinds.ts";
import { sinkName } from "../../sinks/sink.ts";
import { type RouteLag, type SinkState, selectLags, selectSinks } from "../../store/sinks/select.ts";
import { type CompanyScope, companyVerb } from "../verb.ts";

export interface Sink extends SinkState, Pick<RouteLag, "lag" | "delivered" | "waitingSince"> {
  kind: string;
  destination: string;
  status: "paused" | "failing" | "delivering" | "caught_up";
  routes: Omit<RouteLag, "sinkId">[];
}

function summarise(state: SinkState, lags: RouteLag[]): Sink {
  const settings = parseSink(state.document);
  const routes = lags.filter(({ sinkId }) => sinkId === state.id).map(({ sinkId: _, ...route }) => route);
  const total = (key: "lag" | "delivered"): number => routes.reduce((sum, route) => sum + route[key], 0);
  const [waitingSince = null] = routes.flatMap((route) => route.waitingSince ?? []).sort((a, b) => +a - +b);
  const whenWell = total("lag") > 0 ? "delivering" : "caught_up";
  const whenOn = state.failingSince ? "failing" : whenWell;
  return {
    ...state,
    kind: settings.kind,
    destination: kindOf(settings).destination(settings),
    status: state.paused ? "paused" : whenOn,
    lag: total("lag"),
    delivered: total("delivered"),
    waitingSince,
    routes,
  };
}

async function companySinks({ sql, company }: CompanyScope): Promise<Sink[]> {
  const states = await selectSinks(sql, company.id);
  const lags = states.length > 0 ? await selectLags(sql, company.id) : [];
  return states.map((state) => summarise(state, lags));
}

/** The company's sink of that name, or an error that suggests the nearest. */
export async function requireSink(scope: CompanyScope, name: string): Promise<Sink> {
  const sinks = await companySinks(scope);
  const sink = sinks.find((other) => other.name === name);
  if (sink) return sink;
  const names = sinks.map((other) => other.name);
  const message = `The company ${scope.company.slug} has no sink called "${name}".${suggest(name, names)}`;
  throw new RootlineError("SINK_NOT_FOUND", message, { kind: "not_found" });
}

export const listSinks = companyVerb({
  name: "sink.list",
  summary: "List a company's sinks, with their lag and last error.",
  needs: "viewer",
  input: z.strictObject({}),
  run: (scope) => companySinks(scope),
});

export const getSink = companyVerb({
  name: "sink.get",
  summary: "Show a sink, with its lag for each pipeline.",
  needs: "viewer",
  input: z.strictObject({ sink: sinkName }),
  run: (scope, { sink }) => requireSink(scope, sink),
});
