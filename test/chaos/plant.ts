import { seeded } from "./random.ts";

// Records are built as text, so that the model holds the exact bytes that the source sends.
const NUMBERS = ["9007199254740993", "-0", "1.10", "1E+400", "0.1000000000000000055511151231257827", "1".repeat(60)];
const NOTES = [
  String.raw`"a\u0000b"`,
  String.raw`"half a pair \ud83d"`,
  String.raw`"tab\t line\n slash\\ \\N \\."`,
  String.raw`"\u00e9 \/ \"quoted\""`,
  '"공정 🧪 é"',
  `"${"long ".repeat(400)}"`,
];
const MOST_CLAIMS = 60;
const MOST_BAD_CLAIMS = 5;

/**
 * What the source holds, and all that it ever held. `feed` is a change feed of lots, read incrementally. `claims` is a
 * table that is read whole each time, and `claimHistory` has each row's versions, with null for its deletion.
 */
export class Plant {
  feed = [];
  claims = new Map();
  claimHistory = new Map();
  badClaims = [];
  lotCount = 0;
  revision = 0;

  constructor(seed) {
    this.random = seeded(seed, "plant");
    for (let step = 0; step < 150; step++) this.change();
  }

  change() {
    const { below, pick } = this.random;
    const dice = below(100);
    if (dice < 35 || this.lotCount === 0) this.putLot(`lot-${++this.lotCount}`);
    else if (dice < 55) this.putLot(this.someLot());
    else if (dice < 65) this.putLot(`lot-${this.lotCount}`);
    else if (dice < 75) this.putBadLot();
    else if (dice < 77 && this.badClaims.length < MOST_BAD_CLAIMS) this.putBadClaim();
    else if (dice < 88 && this.claimHistory.size > 0 && this.liveClaims().length > 0)
      this.putClaim(pick(this.liveClaims()), this.someLot());
    else if (this.liveClaims().length < MOST_CLAIMS && dice < 97) this.putClaim(this.newClaimId(), this.someLot());
    else if (this.liveClaims().length > 0) this.deleteClaim(pick(this.liveClaims()));
  }

  someLot() {
    return `lot-${this.random.between(1, this.lotCount)}`;
  }

  liveClaims() {
    return [...this.claims.keys()].filter((id) => this.claimHistory.has(id));
  }

  newClaimId() {
    return `claim-${String(++this.revision).padStart(7, "0")}`;
  }

  putLot(id) {
    const { pick } = this.random;
    const rev = this.feed.length + 1;
    this.feed.push({ id, text: `{"id":"${id}","rev":${rev},"qty":${pick(NUMBERS)},"note":${pick(NOTES)}}` });
  }

  putBadLot() {
    const { pick } = this.random;
    const rest = `"rev":${this.feed.length + 1},"note":${pick(NOTES)}`;
    const text = pick([
      `{"id":"${this.someLot()}",${rest}}`,
      `{"qty":${pick(NUMBERS)},${rest}}`,
      String.raw`{"id":"nul\u0000","qty":1,${rest}}`,
    ]);
    this.feed.push({ id: null, text });
  }

  putClaim(id, lot) {
    const text = `{"id":"${id}","lot":"${lot}","rev":${++this.revision},"cost":${this.random.pick(NUMBERS)}}`;
    this.claims.set(id, text);
    this.claimHistory.set(id, [...(this.claimHistory.get(id) ?? []), text]);
  }

  putBadClaim() {
    const id = this.newClaimId();
    this.claims.set(id, `{"id":"${id}","lot":null}`);
    this.badClaims.push(this.claims.get(id));
  }

  deleteClaim(id) {
    this.claims.delete(id);
    this.claimHistory.get(id).push(null);
  }
}
