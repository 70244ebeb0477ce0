// The page as the tests see it: opened from disk, and watched for errors and for requests.

import { test as base, expect, type Page } from "@playwright/test";

export const ADDRESS = new URL("../dist/tapejit.html", import.meta.url).href;
export const CHAMPION = "1RB1LC_1RC1RB_1RD0LE_1LA1LD_1RZ0LA";

export class App {
  constructor(readonly page: Page) {}

  async open(address = ADDRESS) {
    await this.page.goto(address);
    await expect(this.page.locator(".store").first()).toBeVisible();
    return this;
  }

  get steps() {
    return this.page.locator("#steps");
  }

  get state() {
    return this.page.locator("#state");
  }

  get outcome() {
    return this.page.locator("#outcome");
  }

  get editor() {
    return this.page.getByRole("textbox", { name: "The machine’s source" });
  }

  get language() {
    return this.page.locator("#language option:checked");
  }

  get input() {
    return this.page.getByRole("textbox", { name: "Input", exact: true });
  }

  press(name) {
    return this.page.getByRole("button", { name, exact: true }).click();
  }

  view(name) {
    return this.page.getByRole("tab", { name }).click();
  }

  /** Starts a new machine, and waits until it can run. */
  async write(source, input = "") {
    await this.press("New");
    await expect(this.steps).toHaveText("–");
    await this.input.fill(input);
    await this.editor.fill(source);
    await expect(this.steps).toHaveText("0");
  }

  async example(label) {
    await this.page.getByLabel("Examples").selectOption({ label });
  }

  async goTo(step) {
    await this.page.getByLabel("Go to step").fill(step);
    await this.page.keyboard.press("Enter");
  }

  /** Sends keys to the page itself, and not to a field. */
  async keys(...keys) {
    await this.page.locator("h1").click();
    for (const key of keys) await this.page.keyboard.press(key);
  }

  hasTape(cells) {
    return expect(this.page.locator(".store").first()).toHaveAccessibleName(`tape: ${cells}`);
  }

  async drop(name, bytes, selector = ".cm-content") {
    const dataTransfer = await this.page.evaluateHandle(
      ([name, bytes]) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([new Uint8Array(bytes)], name));
        return transfer;
      },
      [name, [...bytes]],
    );
    await this.page.locator(selector).dispatchEvent("drop", { dataTransfer });
  }

  async link() {
    await this.press("Link");
    await expect(this.page.getByRole("dialog")).toBeVisible();
    const address = await this.page.getByRole("textbox", { name: "The link" }).inputValue();
    await this.press("Close");
    return address;
  }
}

export const test = base.extend<{ app: App }>({
  app: async ({ context, page }, use) => {
    const faults: string[] = [];
    context.on("weberror", (error) => faults.push(String(error.error())));
    context.on("console", (said) => said.type() === "error" && faults.push(said.text()));
    context.on("request", (request) => {
      const url = request.url();
      if (!/^(blob|data):/.test(url) && !url.startsWith(ADDRESS)) faults.push(`requested ${url}`);
    });
    await use(await new App(page).open());
    expect(faults).toEqual([]);
  },
});
