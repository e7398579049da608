import { defineConfig } from "vitest/config";

// The tests' servers are on loopback, which a developer's proxy would not reach.
const NO_PROXIES = { HTTP_PROXY: "", HTTPS_PROXY: "", http_proxy: "", https_proxy: "" };

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: "test/support/global-setup.ts",
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // A zone with an odd offset shows any date that passes through local time.
    env: { TZ: "Asia/Kathmandu", ROOTLINE_LOG_LEVEL: "silent", ...NO_PROXIES },
  },
});
