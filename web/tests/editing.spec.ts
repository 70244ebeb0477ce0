import { readFileSync } from "node:fs";
import { expect } from "@playwright/test";
import { App, CHAMPION, test } from "./page";

const machine = (file) => readFileSync(new URL(`../../machines/${file}`, import.meta.url));

test("the menu has an example of every language, and each runs to its end", async ({
  app,
  page,
}) => {
  const told = new Set();
  for (const [index, { file }] of JSON.parse(machine("index.json").toString()).entries()) {
    await page.getByLabel("Examples").selectOption(`${index}`);
    await expect(app.outcome).toHaveText(/^$|^Nondeterministic|^A choice/);
    await expect(page.getByLabel("The name of the file")).toHaveValue(file.split("/")[1]);
    await app.press("Run to the end");
    await expect(app.outcome, file).toHaveText(/^(Halted|Accepted) /);
    told.add(await app.language.textContent());
  }
  const all = await page.locator("#language optgroup option").allTextContents();
  expect(all.length).toBeGreaterThan(15);
  expect(told).toEqual(new Set(all));
});

test("an error is underlined and explained, and goes when it is mended", async ({ app, page }) => {
  const source = (move) => `name: faces\ninit: a\naccept: z\n\na,1\nb,🙂,-\n\nb,🙂\nz,🙂,${move}\n`;
  await app.write(source(">"), "1");
  await app.editor.fill(source("x"));
  await expect(page.locator(".cm-lintRange-error")).toHaveText("x");
  await expect(page.locator("#problems")).toContainText("Error on line 9");
  await expect(app.language).toHaveText("turingmachinesimulator.com");
  await expect(app.steps).toHaveText("–");

  await app.press("line 9");
  await page.keyboard.type("<");
  await page.keyboard.press("Control+Enter");
  await expect(app.outcome).toContainText("Accepted");
  await expect(page.locator(".cm-lintRange-error, #problems li")).toHaveCount(0);
});

test("a warning leaves the machine running, and a bad input is refused", async ({ app, page }) => {
  await app.write("0 a a r 0\n0 _ _ r halt\nlost a a r 0\n");
  await expect(page.locator(".cm-lintRange-warning")).toContainText("lost");
  await app.example("Add two numbers");
  await page.getByLabel("Input 1", { exact: true }).fill("two");
  await expect(page.locator("#run-problems")).toContainText(/Error.*two/);
  await page.getByLabel("Input 1", { exact: true }).fill("20");
  await page.keyboard.press("Enter");
  await expect(app.outcome).toContainText("Output 23");
});

test("a dropped JFLAP file opens, in any encoding", async ({ app, page }) => {
  const text = machine("jflap/anbn.jff").toString().replaceAll("\n", "\r\n");
  await app.drop("mine.jff", Buffer.from(`\ufeff${text.replace("UTF-8", "UTF-16")}`, "utf16le"));
  await expect(app.language).toHaveText("JFLAP");
  await expect(page.getByLabel("The name of the file")).toHaveValue("mine.jff");
  await app.input.fill("aab");
  await page.keyboard.press("Enter");
  await expect(app.outcome).toContainText("Rejected");

  await app.drop("essay.pdf", Buffer.from("%PDF-1.7"));
  await expect(page.getByRole("alert")).toContainText("essay.pdf: this is not a text file");
  await expect(app.language).toHaveText("JFLAP");
});

test("work survives a reload, and opening something else loses none", async ({ app, page }) => {
  await app.write(CHAMPION, "101");
  await page.getByLabel("The name of the file").fill("mine");
  await page.reload();
  await expect(app.editor).toHaveText(CHAMPION);
  await app.hasTape("[1] 0 1");

  await app.example("Add two numbers");
  await expect(app.language).toHaveText("T");
  await app.press("Your work");
  await page.getByRole("button", { name: /^mine/ }).click();
  await expect(app.editor).toHaveText(CHAMPION);
});

test("two tabs that change one machine do not overwrite each other", async ({ app, context }) => {
  await app.write(CHAMPION, "1");
  const other = await new App(await context.newPage()).open();
  await other.input.fill("11");
  await other.hasTape("[1] 1");
  // Storage reaches other tabs a moment later.
  await app.page.waitForFunction(() => Object.values(localStorage).join().includes('["11"]'));
  await app.input.fill("101");
  await other.page.reload();
  await other.hasTape("[1] 1");
  await app.page.reload();
  await app.hasTape("[1] 0 1");
});

test("a link opens afresh with the machine and its input", async ({ app, browser }) => {
  await app.write("0 é 🙂 r 0\n0 _ _ l halt\n", "éé");
  const address = await app.link();
  const other = await new App(await browser.newPage()).open(address);
  await other.hasTape("[é] é");
  await other.press("Run to the end");
  await expect(other.outcome).toContainText("Output 🙂🙂");

  await other.input.fill("é");
  await other.page.reload();
  await other.hasTape("[é]");
  await other.page.goto(address.slice(0, -6));
  await expect(other.page.getByRole("alert")).toContainText("This link is damaged");
  await other.page.goto(address.replace("#v1.", "#v2."));
  await expect(other.page.getByRole("alert")).toContainText("a later version");
  await other.page.close();
});

test("a link of version 1 opens whole", async ({ app, page }) => {
  const fragment = readFileSync(new URL("v1.link", import.meta.url), "utf8").trim();
  await page.evaluate((fragment) => location.assign(fragment), fragment);
  await expect(page.getByLabel("The name of the file")).toHaveValue("guess.tm");
  await app.hasTape("[a] b");
  await expect(page.getByLabel("Rules that compete are choices")).toBeChecked();
  await expect(page.getByLabel("Left end of the tape")).toHaveValue("stay");
  await expect(page.getByLabel("Language", { exact: true })).toHaveValue("morphett");
  await app.view("Tests");
  await expect(page.locator(".score")).toHaveText("2 of 2 passed");
});

test("names and symbols stay text, also from a link", async ({ app, page, browser }) => {
  const name = `<img src=x onerror=document.title="run">`;
  const symbol = "&lt;";
  const source = `blank: ' '\nstart state: '${name}'\ntable:
  '${name}':\n    '<': {write: '&', R: '${name}'}\n    ' ': {L: '${symbol}\\N'}\n  '${symbol}\\N':\n`;
  await app.write(source, "<<");
  await page.getByLabel("The name of the file").fill(name);
  await app.view("Tests");
  await page.getByLabel("Table of tests").fill(`input\toutput\n<\t${name}`);
  const other = await new App(await browser.newPage()).open(await app.link());
  for (const { page, state, outcome } of [app, other]) {
    await expect(state).toHaveText(name);
    await page.getByRole("tab", { name: "Tests" }).click();
    await expect(page.locator("#results td").nth(2)).toContainText(name);
    await page.getByRole("tab", { name: "Diagram" }).click();
    await expect(page.locator(".state")).toHaveText([name, `${symbol}\\N`]);
    await page.locator(".state").first().click();
    await expect(page.locator(".chip")).toContainText(name);
    await page.locator(".chip").click();
    await page.getByRole("button", { name: "Run to the end" }).click();
    await expect(outcome).toContainText("Output &&");
    await page.getByRole("button", { name: "Your work" }).click();
    await expect(page.locator("#shelf")).toContainText(name);
    await expect(page.locator("img:not(#picture-image)")).toHaveCount(0);
    await expect(page).toHaveTitle(/^tapejit/);
  }
  await other.page.close();
});
