// Errors and warnings as lists, and short notices that come and go.

import { button, byId, fill, html } from "./dom";
import type { Message, Place } from "./engine/types";

/** How long a notice that is not an error stays, in milliseconds. */
const NOTICE_TIME = 5000;

export function message(text: string, is_error = false): Message {
  return { is_error, text, help: [], place: null };
}

/** `text` with what stands between backquotes set as code, unless a backquote is itself quoted. */
function withCode(text: string): (Node | string)[] {
  const parts = text.split("`");
  if (parts.length % 2 === 0 || text.includes("``")) return [text];
  return parts.map((part, index) => (index % 2 ? html("code", {}, [part]) : part));
}

/** Fills `list` with `messages`. With `visit`, their places can be clicked. */
export function listMessages(
  list: Element,
  messages: Message[],
  visit?: (at: Place) => void,
): void {
  const item = ({ is_error, text, help, place }: Message): HTMLElement => {
    const line = place && `line ${place.line}`;
    const where = place && visit ? button({ class: "link" }, [line], () => visit(place)) : line;
    return html("li", { class: is_error ? "error" : "warning" }, [
      html("strong", {}, [is_error ? "Error" : "Warning"]),
      where && " on ",
      where,
      ...withCode(`: ${text}`),
      ...help.map((line) => html("span", { class: "help" }, withCode(line))),
    ]);
  };
  fill(list, messages.map(item));
}

let timer = 0;

/** Says `text` at the foot of the page. An error stays until it is closed. */
export function notify(text: string, isError = false): void {
  const notice = byId("notice");
  const close = (): void => notice.replaceChildren();
  const closer = button({ class: "quiet", "aria-label": "Close this notice" }, ["×"], close);
  fill(notice, [html("p", { class: isError ? "error" : undefined }, [text, closer])]);
  clearTimeout(timer);
  if (!isError) timer = window.setTimeout(close, NOTICE_TIME);
}

/** Says the first of `messages` as a sentence, if there is one. */
export function notifyOf(messages: Message[] | undefined, lead = ""): void {
  const [first] = messages ?? [];
  if (!first) return;
  const text = lead + [first.text, ...first.help].join("; ");
  notify(`${text.charAt(0).toUpperCase()}${text.slice(1)}.`, first.is_error);
}
