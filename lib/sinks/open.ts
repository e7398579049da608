import { maskError } from "../base/mask.ts";
import { maskFor } from "../interface/credentials.ts";
import { type ReferenceContext, resolveReferences } from "../interface/references.ts";
import { connectionOf, kindOf } from "./kinds.ts";
import type { Outlet, SinkContext, SinkSettings } from "./sink.ts";

export type OpenSink = Required<Omit<Outlet, "close">> & AsyncDisposable;

/** Opens a sink with its references resolved, and with its secrets masked in all that comes out. */
export async function openSink(settings: SinkSettings, context: SinkContext & ReferenceContext): Promise<OpenSink> {
  const kind = kindOf(settings);
  const resolved = await resolveReferences(connectionOf(settings), context);
  const mask = maskFor(resolved, kind.filePointers);
  async function masked<Result>(work: () => Promise<Result> | Result): Promise<Result> {
    try {
      context.signal.throwIfAborted();
      return await work();
    } catch (error) {
      throw context.signal.aborted ? context.signal.reason : maskError(error, mask);
    }
  }
  const outlet = await masked(() => kind.open({ ...settings, ...resolved.settings }, context));
  return {
    send: (messages) => masked(() => outlet.send(messages)),
    test: (pipelines) => masked(async () => mask(await outlet.test(pipelines))),
    tidy: () => masked(() => outlet.tidy?.()),
    [Symbol.asyncDispose]: async () => outlet.close?.(),
  };
}
