import { gzipSync, zstdCompressSync } from "node:zlib";
import { expect, test } from "vitest";
import { failure, read, records, tar, zip } from "./support.ts";

const PARTS = ["id,name\n1,bolt\n", "2,nut\n"];
const BOTH = [
  { id: "1", name: "bolt" },
  { id: "2", name: "nut" },
];
const STREAMS = {
  gz: PARTS.map((part) => gzipSync(part)),
  zst: PARTS.map((part) => zstdCompressSync(part)),
  bz2: [
    "QlpoOTFBWSZTWa4jCT8AAATZgAAQAAQgADYnhAAgACKZPQGUIBoAlCgZwhbBXxdyRThQkK4jCT8=",
    "QlpoOTFBWSZTWQBF5AYAAAFZgAAQAAQQAAABBgAgACGADALHNuLuSKcKEgAIvIDA",
  ].map((text) => Buffer.from(text, "base64")),
};

test.each(Object.entries(STREAMS))(
  "every member of .%s is read, whatever the name and the pieces",
  async (ending, members) => {
    expect(await records(Buffer.concat(members), { name: `a.csv.${ending}`, sizes: [1] })).toEqual(BOTH);
    expect(await records(Buffer.concat(members), { name: "a.dat" })).toEqual(BOTH);
  },
);

test.each(Object.entries(STREAMS))(
  ".%s that is cut off, or followed by other bytes, fails",
  async (ending, [first, second]) => {
    const name = `a.csv.${ending}`;
    const error = { name: "RootlineError", message: expect.stringContaining(name) };
    const whole = Buffer.concat([first, second]);
    for (let end = 0; end < whole.length; end++) {
      if (end !== first.length)
        await expect(read(whole.subarray(0, end), { name }), `cut at ${end}`).rejects.toMatchObject(error);
    }
    for (const rest of [Buffer.from("garbage"), Buffer.concat([Buffer.alloc(9), second])]) {
      await expect(read(Buffer.concat([first, rest]), { name })).rejects.toMatchObject(error);
      await expect(read(Buffer.concat([first, rest]), { name, sizes: [2] })).rejects.toMatchObject(error);
    }
  },
);

test("zeros after a gzip file are padding", async () => {
  expect(await records(Buffer.concat([...STREAMS.gz, Buffer.alloc(99)]), { sizes: [7] })).toEqual(BOTH);
});

test("binary never unpacks", async () => {
  expect((await read(STREAMS.gz[0], { format: "binary" })).items[0].payload.bytes).toEqual(STREAMS.gz[0]);
});

const FILES = {
  "out/a.csv": PARTS[0],
  "__MACOSX/out/._a.csv": "\0\x05\x16\x07",
  "out/.DS_Store": "x",
  "README.txt": "About this export",
  "out/b.jsonl.gz": gzipSync('{"id":"2","name":"nut"}\n'),
};

test.each([
  ["zip", async () => zip(FILES)],
  ["tar.gz", async () => gzipSync(await tar(FILES))],
])("each data file in a %s is read by its own format", async (_, make) => {
  const { texts, chunks, codes } = await read(await make(), { sizes: [100] });
  expect(texts.map((text) => JSON.parse(text))).toEqual(BOTH);
  expect(new Set(chunks.map(({ member, tabular }) => `${member} ${tabular}`))).toEqual(
    new Set(["out/a.csv true", "out/b.jsonl.gz false"]),
  );
  expect(codes).toEqual(["MEMBER_SKIPPED", "SEVERAL_MEMBERS"]);
  expect(await records(await make(), { members: "*.gz" })).toEqual([BOTH[1]]);
  await expect(read(await make(), { members: "*.xml" })).rejects.toMatchObject(failure("ARCHIVE_EMPTY", /\*\.xml/));
});

test("an archive that is cut off fails, even between two members", async () => {
  const archive = await tar({ "a.csv": PARTS[0], "b.csv": PARTS[0] });
  for (const end of [300, 512, 520, 1024, 1100, 2048]) {
    await expect(read(archive.subarray(0, end)), `cut at ${end}`).rejects.toMatchObject(failure("FILE_CUT_OFF", /tar/));
  }
  await expect(read(zip(FILES).subarray(0, -30))).rejects.toMatchObject(failure("FILE_CUT_OFF", /zip/));
  await expect(read(gzipSync(archive).subarray(0, -4))).rejects.toMatchObject(failure("FILE_CUT_OFF", /gzip/));
});

test("a zip member with a wrong checksum fails", async () => {
  const archive = zip({ "a.csv": PARTS[0] });
  archive[archive.indexOf("PK\x01\x02") + 16] ^= 1;
  await expect(read(archive)).rejects.toMatchObject(failure("FILE_MALFORMED", /checksum of a\.csv/));
});

test("a bomb is refused, by its size or its layers", async () => {
  const endless = Array(100_000).fill(zstdCompressSync(Buffer.alloc(2 ** 24, "x")));
  await expect(read(endless, { format: "text" })).rejects.toMatchObject(failure("FILE_TOO_LARGE", /256 MiB/));
  const layered = Array.from({ length: 5 }).reduce((bytes) => gzipSync(bytes), "a");
  await expect(read(layered)).rejects.toMatchObject(failure("FILE_TOO_LARGE", /4 times/));
});
