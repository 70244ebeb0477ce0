// The dialogs for a link, for the user's stored work, and for help.

import { notices, version } from "built";
import { button, byId, fill, html, onClick } from "./dom";
import { copy } from "./files";
import { linkTo } from "./link";
import { unpack } from "./packing";
import { forget, type Shelved, shelved, UNCHANGED } from "./shelf";
import type { Work } from "./work";

export interface Desk {
  current(): { id: string; work: Work };
  open(entry: Shelved): void;
}

export function connectDialogs(desk: Desk): void {
  const dialog = (id: string): HTMLDialogElement => byId(id, HTMLDialogElement);
  const address = byId("address", HTMLInputElement);
  onClick("share", async () => {
    address.value = await linkTo(desk.current().work);
    byId("local-link").hidden = location.protocol !== "file:";
    dialog("share-dialog").showModal();
    address.select();
  });
  onClick("copy-link", async () => {
    await copy(address.value);
    dialog("share-dialog").close();
  });

  const listWork = (): void => {
    const item = (entry: Shelved): HTMLElement => {
      const { name } = entry.work;
      const saved = new Date(entry.saved).toLocaleString([], {
        dateStyle: "medium",
        timeStyle: "short",
      });
      const opener = button({ class: "entry" }, [name, html("small", {}, [saved])], () => {
        dialog("shelf-dialog").close();
        desk.open(entry);
      });
      const deleter = button({ class: "quiet", "aria-label": `Delete ${name}` }, ["Delete"], () => {
        if (confirm(`Delete ${name} from this browser?`)) forget(entry.id);
        listWork();
      });
      const isOpen = entry.id === desk.current().id;
      return html("li", {}, [opener, isOpen ? html("small", {}, ["Open now"]) : deleter]);
    };
    const own = shelved().filter(({ id }) => id !== UNCHANGED);
    fill(byId("shelf"), own.map(item));
  };
  onClick("recent", () => {
    listWork();
    dialog("shelf-dialog").showModal();
  });

  byId("version").textContent = version;
  onClick("help", () => dialog("help-dialog").showModal());
  byId("licences").addEventListener("toggle", async () => {
    byId("licence-text").textContent ||= await (await unpack(notices)).text();
  });
}
