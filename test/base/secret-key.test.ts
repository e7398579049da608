import { expect, test, vi } from "vitest";
import { findSecretKey } from "../../lib/base/secret-key.ts";
import { folderWith } from "../support/folder.ts";

function keyIn(content) {
  vi.stubEnv("ROOTLINE_SECRET_KEY", "");
  vi.stubEnv("ROOTLINE_HOME", folderWith({ "secret.key": content }));
  return findSecretKey();
}

const utf16 = () => Buffer.from("\ufeff0a1b\r\n", "utf16le");

test.each([
  ["with no line end", "0a1b"],
  ["with a mark and Windows line ends", "\ufeff0a1b\r\n\r\n"],
  ["as UTF-16", utf16()],
  ["as big-endian UTF-16", utf16().swap16()],
])("a key file saved %s gives the same key", (_, content) => {
  expect(keyIn(content)).toBe("0a1b");
});

test("an empty key file is refused, and never serves as a key", () => {
  expect(() => keyIn("\n")).toThrow(/secret\.key is empty/);
});
