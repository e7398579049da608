import type { NextConfig } from "next";

const config: NextConfig = {
  agentRules: false,
  devIndicators: false,
  poweredByHeader: false,
  // `npm run typecheck` checks the types of the whole project.
  typescript: { ignoreBuildErrors: true },
  turbopack: {
    root: import.meta.dirname,
    // The build's file traces are not used, and users' files are meant to be found at run time.
    ignoreIssue: [{ path: "**/lib/**", title: /Dynamic filesystem access/ }],
  },
  experimental: {
    // An installed package is never written to.
    isrFlushToDisk: false,
    turbopackSourceMaps: false,
    authInterrupts: true,
    // The same as REQUEST_LIMITS.other. An installed copy has no sources for this file to import.
    serverActions: { bodySizeLimit: "40mb" },
  },
};

export default config;
