import type { NextConfig } from "next";

const config: NextConfig = {
  agentRules: false,
  devIndicators: false,
  poweredByHeader: false,
  // `npm run typecheck` checks the types of the whole project.
  typescript: { ignoreBuildErrors: true },
  turbopack: { root: import.meta.dirname },
  experimental: {
    turbopackSourceMaps: false,
    // A fix for a dead letter may be as large as a record, and grows when it is escaped.
    serverActions: { bodySizeLimit: "40mb" },
  },
};

export default config;
