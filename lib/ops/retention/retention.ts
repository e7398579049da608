import { z } from "zod";
import { retentionPolicy } from "../../interface/retention.ts";
import { loadRetention, type Retention, savePolicy } from "../../store/retention/policies.ts";
import { companyVerb } from "../verb.ts";

export const getRetention = companyVerb({
  name: "retention.get",
  summary: "Show how long a company keeps earlier versions, closed dead letters and runs.",
  needs: "viewer",
  input: z.strictObject({}),
  run: ({ sql, company }) => loadRetention(sql, company.id),
});

export const setRetention = companyVerb({
  name: "retention.set",
  summary: "Replace a company's retention policy. What it leaves out is kept for ever.",
  needs: "admin",
  input: retentionPolicy,
  async run({ sql, company }, given): Promise<Retention> {
    const limited = Object.entries(given).filter(([, limits]) => (limits?.max_age ?? limits?.max_count) !== undefined);
    await savePolicy(sql, company.id, Object.fromEntries(limited));
    return loadRetention(sql, company.id);
  },
  audit: (_input, { policy }) => ({ subject: "retention", details: policy }),
});
