import { isDeepStrictEqual } from "node:util";

// The check imports nothing from the product. Each part yields a sentence for each broken promise.

/** The only reasons for which these faults may end a run. */
const EXPECTED_ERRORS = /^(?:PROCESS_LOST|RUNNER_STOPPED|INCOMPLETE|CONNECTION_LOST|RESPONSE_CUT_OFF|TIMED_OUT)$/;

/** Numbers become their own text, so that comparing loses no digit. */
const parseExactly = (text) =>
  JSON.parse(text, (_, value, { source }) => (typeof value === "number" ? { digits: source } : value));

const short = (text) => String(text).slice(0, 120);

function currentOf({ versions }) {
  const latest = new Map(versions.map(({ id, text }) => [id, text]));
  return new Map([...latest].filter(([, text]) => text !== null));
}

function* exactlyOnce(what, expected, found) {
  const [wanted, times] = [new Set(expected), Map.groupBy(found, (text) => text)];
  for (const text of wanted) if (!times.has(text)) yield `${what} lost: ${short(text)}`;
  for (const [text, { length }] of times) {
    if (!wanted.has(text)) yield `${what} invented: ${short(text)}`;
    else if (length > 1) yield `${what} stored ${length} times: ${short(text)}`;
  }
}

function* sameRecords(what, expected, found) {
  for (const id of new Set([...expected.keys(), ...found.keys()]))
    if (!isDeepStrictEqual(expected.get(id), found.get(id))) yield `${what} at ${id}`;
}

function* checkLetters(name, expected, { letters }) {
  const bytes = (value) => Buffer.from(value).toString("latin1");
  yield* exactlyOnce(
    `${name}: dead letter`,
    expected.map(bytes),
    letters.map((letter) => bytes(letter.bytes)),
  );
  if (letters.some(({ status }) => status !== "open")) yield `${name}: a dead letter closed by itself`;
}

/** The feed's every good record is one version, in the feed's order. */
function* checkLots({ feed }, lots) {
  const line = ({ id, text }) => `${id} ${text}`;
  const [expected, found] = [feed.filter(({ id }) => id !== null).map(line), lots.versions.map(line)];
  const differences = [...exactlyOnce("lots: record", expected, found)];
  yield* differences;
  if (differences.length === 0 && !isDeepStrictEqual(expected, found)) yield "lots: the versions are out of order";
  yield* checkLetters(
    "lots",
    feed.filter(({ id }) => id === null).map(({ text }) => text),
    lots,
  );
}

/** A table that is polled may change twice between reads, so its stored history is a part of the true one. */
function* checkClaims({ claimHistory, badClaims }, claims) {
  const reached = new Map();
  for (const { id, text } of claims.versions) {
    const place = (claimHistory.get(id) ?? []).indexOf(text);
    if (place < 0) yield `claims: version invented: ${id} ${short(text)}`;
    else if (place <= (reached.get(id) ?? -1)) yield `claims: version repeated or out of order: ${id} ${short(text)}`;
    reached.set(id, place);
  }
  const versions = [...claimHistory].map(([id, texts]) => ({ id, text: texts.at(-1) }));
  yield* sameRecords("claims: differs from the source", currentOf({ versions }), currentOf(claims));
  yield* checkLetters("claims", badClaims, claims);
}

function* checkLog({ name, versions, letters, head_seq, record_count, open_dead_letters }) {
  if (versions.length !== head_seq || versions.some(({ seq }, index) => seq !== index + 1))
    yield `${name}: the log does not run from 1 to ${head_seq}`;
  for (const [id, history] of Map.groupBy(versions, (version) => version.id))
    if (history.some(({ replaced_by }, index) => replaced_by !== (history[index + 1]?.seq ?? null)))
      yield `${name}: the history of ${id} is not linked`;
  if (record_count !== currentOf({ versions }).size) yield `${name}: the counter of records is wrong`;
  if (open_dead_letters !== letters.filter(({ status }) => status === "open").length)
    yield `${name}: the counter of dead letters is wrong`;
}

function* checkRuns({ name, runs, versions, letters }) {
  const written = Map.groupBy(versions, ({ run, change }) => `${run} ${change}`);
  for (const { id, status, counts, error, sightings, wrote_after_its_end } of runs) {
    const run = `${name}: run ${id}`;
    const accepted = counts.new + counts.changed + counts.unchanged;
    if (counts.read !== accepted + counts.filtered + counts.rejected) yield `${run} has counts that do not add up`;
    for (const change of ["new", "changed", "deleted"])
      if (counts[change] !== (written.get(`${id} ${change}`)?.length ?? 0))
        yield `${run} miscounts its ${change} versions`;
    if (sightings !== accepted + counts.deleted) yield `${run} has other sightings than its counts`;
    if (wrote_after_its_end) yield `${run} wrote after its end`;
    if (status === "running") yield `${run} is stuck`;
    if ((status === "failed" || error) && !EXPECTED_ERRORS.test(error?.code))
      yield `${run} failed unclearly: ${JSON.stringify(error)}`;
  }
  const sum = (values) => values.reduce((total, value) => total + value, 0);
  if (sum(runs.map(({ counts }) => counts.rejected)) !== sum(letters.map(({ seen_count }) => seen_count)))
    yield `${name}: the runs' rejections are not the dead letters' sightings`;
}

function* checkMerge({ feed, claims }, joined, rebuilt) {
  yield* sameRecords("joined: differs from a rebuild", currentOf(rebuilt), currentOf(joined));
  const claimsByLot = Map.groupBy([...claims.values()].map(parseExactly), ({ lot }) => lot);
  const expected = new Map();
  for (const { id, text } of feed.filter((event) => event.id !== null)) {
    const { rev, qty, note } = parseExactly(text);
    expected.set(id, { rev, qty, note, claims: claimsByLot.get(id) ?? [] });
  }
  const found = new Map([...currentOf(joined)].map(([id, text]) => [id, { claims: [], ...parseExactly(text) }]));
  yield* sameRecords("joined: differs from the source", expected, found);
}

/** Delivery is at least once, and JetStream drops a repeated id, so the stream holds each version once. */
function* checkSink(messages, { name, versions }) {
  const own = messages.map((text) => ({ text, ...JSON.parse(text) })).filter(({ pipeline }) => pipeline === name);
  const numbers = (rows) => rows.map(({ seq }) => seq);
  yield* exactlyOnce(`sink: ${name} version`, numbers(versions), numbers(own));
  const bySeq = new Map(versions.map((version) => [version.seq, version]));
  const reached = new Map();
  for (const { text, seq, record_id, change } of own) {
    const version = bySeq.get(seq);
    const payload = version?.text ? `"payload":{"kind":"Json","data":${version.text}},` : '"payload":null,';
    if (version && (version.id !== record_id || version.change !== change || !text.includes(payload)))
      yield `sink: ${name} version ${seq} was altered`;
    if (seq < reached.get(record_id)) yield `sink: ${name} version ${seq} came after a newer one`;
    reached.set(record_id, seq);
  }
}

/** Compares what the source held with what the store and the sink hold. No findings means that all is well. */
export function check(plant, { lots, claims, joined, rebuilt }, messages) {
  return [
    ...checkLots(plant, lots),
    ...checkClaims(plant, claims),
    ...checkMerge(plant, joined, rebuilt),
    ...[lots, claims, joined].flatMap((one) => [...checkLog(one), ...checkRuns(one), ...checkSink(messages, one)]),
  ];
}
