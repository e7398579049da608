import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { rootline } from "../support/cli.ts";
import { folderWith } from "../support/folder.ts";
import { startApi } from "../support/http.ts";

const FILES = {
  "lots.csv": "lot_id,qty\nL-1,5\nL-2,\n",
  "allowlist.json": { allowlist: [{ name: "lots", version: "v1" }] },
};

test.each(["lots.json", "lots.yaml"])(
  "the report is printed, and %s runs and can be inspected in turn",
  async (saved) => {
    const cwd = folderWith(FILES);
    const { stdout } = await rootline(["inspect", "lots.csv", "--output", saved], { cwd });
    expect(stdout).toMatch(/^\/qty +string \(integer\) +50% +1 +5 to 5 +5$/m);
    const run = await rootline(
      ["run", "--interface", saved, "--contract-registry", "allowlist.json", "--output", "-"],
      { cwd },
    );
    expect(
      run.stdout
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line).record_id),
    ).toEqual(["L-1", "L-2"]);
    const again = await rootline(["inspect", saved, "--json"], { cwd });
    expect(JSON.parse(again.stdout)).toMatchObject({ rows: 2, detected: { format: "csv" } });
  },
);

test("the inspected file is not overwritten by its interface", async () => {
  const cwd = folderWith({ "lots.json": [{ id: 1 }] });
  const { status, stderr } = await rootline(["inspect", "lots.json", "--output", "./lots.json"], { cwd });
  expect([status, readFileSync(join(cwd, "lots.json"), "utf8")]).toEqual([1, '[{"id":1}]']);
  expect(stderr).toContain("Name another file with --output");
});

test("a token is printed nowhere, and is saved for its owner alone", async () => {
  const api = await startApi(({ headers }) =>
    headers.authorization === "Bearer s3cr3tvalue" ? { json: [{ id: 1 }] } : { status: 401, json: {} },
  );
  const cwd = folderWith({ "api.json": "old" });
  for (const more of [[], ["--output", "api.json"]]) {
    const result = await rootline(
      ["inspect", `${api.url}/lots`, "--header", "Authorization: Bearer s3cr3tvalue", ...more],
      { cwd },
    );
    expect(result.status).toBe(0);
    expect(result.stdout + result.stderr).not.toContain("s3cr3t");
  }
  expect(readFileSync(join(cwd, "api.json"), "utf8")).toContain("Bearer s3cr3tvalue");
  expect(statSync(join(cwd, "api.json")).mode & 0o777).toBe(0o600);
});
