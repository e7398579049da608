import type { fetchV11 } from "@platformatic/kafka";
import type { Cluster, Leader } from "./cluster.ts";
import type { Offsets } from "./offsets.ts";

interface Answer {
  leader: Leader;
  partitions: fetchV11.FetchResponsePartition[];
  error?: unknown;
}

/**
 * The answers to one fetch after another from each leader, as they arrive, so that a quiet broker holds up no other.
 * `wanted` gives the offsets to ask a leader for, once its last answer has been dealt with; none ends its fetches.
 */
export async function* fetches(
  cluster: Cluster,
  leaders: Leader[],
  wanted: (partitions: number[]) => Offsets,
): AsyncGenerator<fetchV11.FetchResponsePartition[], void, void> {
  const answers: Answer[] = [];
  let waiting = 0;
  let wake = (): void => {};

  function ask(leader: Leader): void {
    const from = wanted(leader.partitions);
    if (from.size === 0) return;
    // A broker fills its answer in the order asked, so the partitions take turns at the front.
    leader.partitions.push(...leader.partitions.splice(0, 1));
    waiting++;
    cluster
      .fetch(leader.link, from)
      .then(
        (partitions) => answers.push({ leader, partitions }),
        (error: unknown) => answers.push({ leader, partitions: [], error }),
      )
      .then(() => wake());
  }

  for (const leader of leaders) ask(leader);
  while (waiting > 0) {
    const answer = answers.shift();
    if (!answer) {
      await new Promise<void>((resolve) => {
        wake = resolve;
      });
      continue;
    }
    if ("error" in answer) throw answer.error;
    yield answer.partitions;
    waiting--;
    ask(answer.leader);
  }
}
