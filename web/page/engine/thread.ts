import type { Call, Reply, Service } from "./serve";
import type { Message } from "./types";

/** The worker was stopped on purpose before it answered. */
export class Killed extends Error {}

/** A request failed, for these reasons. */
export class Refused extends Error {
  constructor(readonly messages: Message[]) {
    super(messages[0]?.text);
  }
}

/** The worker failed, and all that it held is gone. */
export class Crashed extends Refused {
  constructor(detail: string) {
    const text = "the engine ran out of memory, or met a fault of its own";
    super([{ is_error: true, text, help: [`the browser says: ${detail}`], place: null }]);
  }
}

/** The reasons for `error`, or nothing if the work was only stopped. Other errors are thrown on. */
export function reasons(error: unknown): Message[] | undefined {
  if (error instanceof Refused) return error.messages;
  if (error instanceof Killed) return undefined;
  throw error;
}

interface Waiting {
  resolve: (value: never) => void;
  reject: (error: Error) => void;
}

/** A worker that is started when it is needed, and can be killed whatever it is doing. */
export class Thread<S extends Service> {
  private worker: Worker | undefined;
  private readonly waiting: Waiting[] = [];

  constructor(private readonly spawn: () => Worker) {}

  call<M extends keyof S & string>(
    method: M,
    ...values: Parameters<S[M]>
  ): Promise<ReturnType<S[M]>> {
    this.worker ??= this.start();
    this.worker.postMessage({ method, values } satisfies Call);
    return new Promise((resolve, reject) => this.waiting.push({ resolve, reject }));
  }

  /** Calls in place of any call under way, and then gives back the worker's memory. */
  async alone<M extends keyof S & string>(
    method: M,
    ...values: Parameters<S[M]>
  ): Promise<ReturnType<S[M]>> {
    this.kill();
    try {
      return await this.call(method, ...values);
    } finally {
      if (this.waiting.length === 0) this.kill();
    }
  }

  kill(error: Error = new Killed()): void {
    if (this.worker) this.worker.onmessage = null;
    this.worker?.terminate();
    this.worker = undefined;
    for (const { reject } of this.waiting.splice(0)) reject(error);
  }

  /** Kills the worker if the call that it is working on is not answered within `milliseconds`. */
  killIfStuck(milliseconds: number): void {
    const [call] = this.waiting;
    if (call) setTimeout(() => this.waiting[0] === call && this.kill(), milliseconds);
  }

  private start(): Worker {
    const worker = this.spawn();
    worker.onerror = (event) => this.kill(new Crashed(event.message || "a worker cannot start"));
    worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      if ("crash" in data) this.kill(new Crashed(data.crash));
      else if ("refusal" in data) this.waiting.shift()?.reject(new Refused(data.refusal));
      else this.waiting.shift()?.resolve(data.value as never);
    };
    return worker;
  }
}
