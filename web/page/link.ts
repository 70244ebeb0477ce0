// A link holds the work in its fragment, which a browser never sends to a server:
// `#v1.` and then the work's JSON, packed.

import { pack, unpack } from "./packing";
import { asWork, type Work } from "./work";

const VERSION = 1;
const MOST_BYTES = 16 << 20;

export async function linkTo(work: Work): Promise<string> {
  const url = new URL(location.href);
  url.hash = `v${VERSION}.${await pack(JSON.stringify(work))}`;
  return url.href;
}

/** The work in `fragment`, if it is that of a link. It fails with the reason if that is damaged. */
export async function workIn(fragment: string): Promise<Work | undefined> {
  const [, version, packed] = /^#v(\d+)\.(.*)$/s.exec(fragment) ?? [];
  if (version === undefined || packed === undefined) return undefined;
  if (Number(version) !== VERSION) {
    throw new Error("This link was made by a later version of the page, and needs that to open.");
  }
  let work: Work | undefined;
  try {
    work = asWork(JSON.parse(await (await unpack(packed, MOST_BYTES)).text()));
  } catch (error) {
    if (error instanceof RangeError) throw new Error("This link holds more than 16 MiB.");
  }
  if (!work)
    throw new Error("This link is damaged. It may have been cut short when it was copied.");
  return work;
}
