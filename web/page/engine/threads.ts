import { engineScript, layoutScript, wasm } from "built";
import { unpack } from "../packing";
import type { Layout } from "./layout-worker";
import { Thread } from "./thread";
import type { Engine } from "./worker";

export type EngineThread = Thread<Engine>;

/** Makers of threads. All the engines share one compiled module. */
export interface Threads {
  engine(): EngineThread;
  layout(): Thread<Layout>;
}

export async function loadThreads(): Promise<Threads> {
  const script = async (packed: string): Promise<string> =>
    URL.createObjectURL(new Blob([await unpack(packed)], { type: "text/javascript" }));
  const [module, engine, layout] = await Promise.all([
    unpack(wasm).then(async (bytes) => WebAssembly.compile(await bytes.arrayBuffer())),
    script(engineScript),
    script(layoutScript),
  ]);
  const spawn = (url: string, setup: unknown): Worker => {
    const worker = new Worker(url);
    worker.postMessage(setup);
    return worker;
  };
  return {
    engine: () => new Thread(() => spawn(engine, module)),
    layout: () => new Thread(() => spawn(layout, null)),
  };
}
