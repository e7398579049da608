import type { Sql } from "../../../db/connect.ts";
import { deriveKey } from "../../base/secret-key.ts";
import { Contract, type ContractRules } from "../../record/contract.ts";
import { sourceContext } from "../../sources/open.ts";
import type { SourceContext, SourceMemory, SourceStore } from "../../sources/source.ts";
import { companySalt } from "../../store/companies/salt.ts";
import { openSecret } from "../../store/companies/secrets.ts";
import { loadMemory, saveMemory } from "../../store/pipelines/memory.ts";
import { companyReach } from "../reach/company-reach.ts";

/** A contract that redacts with the company's own key. */
export async function companyContract(sql: Sql, companyId: number, rules: ContractRules): Promise<Contract> {
  const salt = await companySalt(sql, companyId);
  return Contract.compile(rules, () => deriveKey(`redact ${salt}`));
}

/** The context for any read on a company's behalf: a run, a preview or a check. It has the company's reach by default. */
export async function companyContext(store: SourceStore, overrides: Partial<SourceContext>): Promise<SourceContext> {
  const { sql, companyId } = store;
  const reach = overrides.reach ?? (await companyReach(sql, companyId));
  return sourceContext({ store, secret: (name) => openSecret(sql, companyId, name, reach), ...overrides, reach });
}

export async function storedMemory(sql: Sql, pipelineId: number): Promise<SourceMemory> {
  const memory = await loadMemory(sql, pipelineId);
  return {
    get: (key) => memory[key],
    async set(key, value) {
      memory[key] = value;
      await saveMemory(sql, pipelineId, memory);
    },
  };
}
