import type { Transactor } from "../../../db/connect.ts";
import { invalid } from "../../interface/validate.ts";
import { companyVerb } from "../verb.ts";
import { applyProfile } from "./apply.ts";
import { givenProfile, loadGiven } from "./given.ts";
import { within } from "./step.ts";

export const importProfile = companyVerb({
  name: "profile.import",
  summary: "Bring a profile into a company, all of it or nothing. It deletes nothing.",
  needs: "admin",
  input: givenProfile,
  async run(scope, input) {
    const report = await applyProfile(within(scope, scope.sql as Transactor), await loadGiven(input));
    if (report.problems.length > 0) throw invalid("Nothing was imported. The profile", report.problems);
    return report;
  },
  audit: (_input, { changes }) => ({
    subject: "profile",
    details: { changed: changes.filter(({ outcome }) => outcome !== "unchanged").length },
  }),
});
