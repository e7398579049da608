import { notFound } from "next/navigation";

/** A query string. Of a repeated key, the first value counts. */
export type Query = Record<string, string | undefined>;

/** What Next gives a page or a layout whose path has these parameters. */
export interface RouteProps<Name extends string = never> {
  params: Promise<Record<Name, string>>;
  searchParams?: Promise<Record<string, string | string[] | undefined>>;
}

function decode(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    notFound();
  }
}

/** A page's parameters and query. Next decodes parameters for a route handler and `generateMetadata`, but not for a page. */
export async function readAddress<Name extends string>(
  props: RouteProps<Name>,
): Promise<Record<Name, string> & { query: Query }> {
  const params = Object.entries<string>(await props.params).map(([name, value]) => [name, decode(value)]);
  const query = Object.entries((await props.searchParams) ?? {}).map(([key, value]) => [key, [value].flat()[0]]);
  return { ...Object.fromEntries(params), query: Object.fromEntries(query) };
}

export function requestQuery(request: Request): Query {
  return Object.fromEntries([...new URL(request.url).searchParams].reverse());
}

/** Text that is no whole number becomes NaN, which a verb refuses, so that a bad filter never means "all". */
export function numberIn(text: string | undefined): number | undefined {
  if (!text) return undefined;
  return /^\d+$/.test(text) ? Number(text) : Number.NaN;
}
