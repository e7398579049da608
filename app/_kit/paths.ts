export type QueryValues = Record<string, string | number | undefined | null>;

/** Adds the values that are set to a path, as its query string. */
export function withQuery(path: string, values: QueryValues = {}): string {
  const query = new URLSearchParams();
  for (const [key, value] of Object.entries(values)) {
    if (value !== undefined && value !== null) query.set(key, String(value));
  }
  return query.size > 0 ? `${path}?${query}` : path;
}

export function companyPath(company: string, below = "", query?: QueryValues): string {
  return withQuery(`/c/${company}${below}`, query);
}

export function pipelinePath(company: string, pipeline: string, below = "", query?: QueryValues): string {
  return companyPath(company, `/pipelines/${encodeURIComponent(pipeline)}${below}`, query);
}

export function runPath(company: string, run: number): string {
  return companyPath(company, `/runs/${run}`);
}

export function sinkPath(company: string, name: string): string {
  return companyPath(company, "/sinks/view", { name });
}

export function deadLettersPath(company: string, filter?: QueryValues): string {
  return companyPath(company, "/dead-letters", filter);
}

export function deadLetterPath(company: string, id: number, filter?: QueryValues): string {
  return companyPath(company, `/dead-letters/${id}`, filter);
}

/** The id stands in the query, since one such as ".." cannot be part of a path. */
export function recordPath(company: string, pipeline: string, id: string): string {
  return pipelinePath(company, pipeline, "/records/view", { id });
}
