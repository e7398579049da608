import { companyVerb } from "../verb.ts";
import { applyProfile } from "./apply.ts";
import { givenProfile, loadGiven } from "./given.ts";
import { tentatively, within } from "./step.ts";

export const validateProfile = companyVerb({
  name: "profile.validate",
  summary: "List a profile's problems and what importing it would change, without changing anything.",
  needs: "admin",
  input: givenProfile,
  async run(scope, input) {
    const loaded = await loadGiven(input);
    // A real import that is taken back, so that the two can never disagree.
    return tentatively(
      scope.store.sql,
      (sql) => applyProfile(within(scope, sql), loaded),
      () => false,
    );
  },
});
