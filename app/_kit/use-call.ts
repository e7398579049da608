import { useRef, useState } from "react";
import type { Refusal, Result } from "./result.ts";
import { settle } from "./settle.ts";

export interface Call<Value> {
  busy: boolean;
  /** The last answer, which stays while the next is awaited. */
  value?: Value;
  refusal?: Refusal;
  /** Says what that answer was asked for. */
  key?: string;
}

interface Caller<Value> {
  /** Gives undefined if it was refused, or overtaken by a later call. */
  start(action: Promise<Result<Value>>, key?: string): Promise<Value | undefined>;
  clear(): void;
}

/** The state of a server action that is called again and again. Only the latest call's answer counts. */
export function useCall<Value>(): Call<Value> & Caller<Value> {
  const [state, setState] = useState<Call<Value>>({ busy: false });
  const latest = useRef(0);
  return {
    ...state,
    async start(action, key) {
      const turn = ++latest.current;
      setState((before) => ({ ...before, busy: true }));
      const result = await settle(action);
      if (turn !== latest.current) return undefined;
      setState({ busy: false, key, ...(result.ok ? { value: result.value } : { refusal: result }) });
      return result.ok ? result.value : undefined;
    },
    clear() {
      latest.current++;
      setState({ busy: false });
    },
  };
}
