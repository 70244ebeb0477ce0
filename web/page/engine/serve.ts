// A worker's side of a `Thread`.

import type { Message } from "./types";

export type Service = Record<string, (...values: never[]) => unknown>;
export type Call = { method: string; values: unknown[] };
export type Reply = { value: unknown } | { refusal: Message[] } | { crash: string };

/** Answers calls in order, with the service that `start` makes of the first message. */
export function serve<Setup>(start: (setup: Setup) => Service | Promise<Service>): void {
  let service: Promise<Service> | undefined;
  const answer = async ({ method, values }: Call): Promise<Reply> => {
    try {
      return { value: (await service)?.[method]?.(...(values as never[])) };
    } catch (error) {
      // The crate throws its refusals as JSON. Anything else may have left it in a bad state.
      return typeof error === "string" ? { refusal: JSON.parse(error) } : { crash: String(error) };
    }
  };
  self.onmessage = async ({ data }) => {
    if (service) postMessage(await answer(data));
    else service = (async () => start(data))();
  };
}
