// What a worker answers to a component's question.
import { useLayoutEffect, useState } from "preact/hooks";
import { asProblem } from "../core/problems.ts";
import type { RemoteCore } from "../core/pool.ts";
import type { Problem } from "../generated/entrospect.js";
import { aside } from "../state/workers.ts";

export interface Answer<Output> {
  key: string;
  output?: Output;
  problem?: Problem;
}

/** The newest answer, which may be to an earlier question. A question is new when its `key` is. */
export function useAnswer<Output>(key: string, ask: (core: RemoteCore) => Promise<Output>): Answer<Output> | undefined {
  const [answer, setAnswer] = useState<Answer<Output>>();
  useLayoutEffect(() => {
    let isWanted = true;
    aside
      .run(async (core) => (isWanted ? ask(core) : undefined))
      .then(
        (output) => isWanted && setAnswer({ key, output }),
        (thrown: unknown) => isWanted && setAnswer({ key, problem: asProblem(thrown) }),
      );
    return () => void (isWanted = false);
  }, [key]);
  return answer;
}
