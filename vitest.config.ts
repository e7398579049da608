import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: "test/support/global-setup.ts",
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // A zone with an odd offset shows any date that passes through local time.
    env: { TZ: "Asia/Kathmandu", ROOTLINE_LOG_LEVEL: "silent" },
  },
});
