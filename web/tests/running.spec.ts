import { expect } from "@playwright/test";
import { CHAMPION, test } from "./page";

const CAPITALS = "0 a A r 0\n0 _ _ l back\nback A A l back\nback _ _ r halt\n";
/** Skelet's machine 17, which runs for ever and which tapejit cannot prove to. */
const ENDLESS = "1RB---_0LC1RE_0LD1LC_1RA1LB_0RB0RA";

test("it goes forward and back, and marks the rule and the state", async ({ app, page }) => {
  await app.write(CAPITALS, "aa");
  await app.press("Step");
  await app.hasTape("A [a]");
  await app.keys("ArrowRight", "ArrowRight");
  await expect(app.state).toHaveText("back");
  await expect(page.locator(".rule")).toHaveText("back A A l back");
  await expect(page.locator(".node.lit")).toHaveText("back");
  await app.press("Step back");
  await app.hasTape("A A [_]");
  await expect(page.locator(".rule")).toHaveText("0 _ _ l back");
  await expect(page.locator(".edge.lit")).toHaveText("□ → □, L");
  await app.keys("End");
  await expect(app.steps).toHaveText("6");
  await app.keys("Home");
  await app.hasTape("[a] a");
  await app.keys(" ");
  await expect(app.outcome).toContainText("Output AA");
});

test("it steps back from the end of the longest runs", async ({ app, page }) => {
  await app.write(CHAMPION);
  await app.press("Run to the end");
  await expect(app.steps).toHaveText("47,176,870");
  await expect(app.outcome).toContainText("4,098");
  await app.keys("ArrowLeft");
  await expect(app.state).toHaveText("E");
  await app.goTo("-176,869");
  await expect(app.steps).toHaveText("47,000,000");
  await app.goTo("1e3");
  await expect(app.steps).toHaveText("1,000");
  await app.goTo("soon");
  await expect(page.getByRole("alert")).toContainText("not a whole number");

  await app.example("Six states that halt after about 10^36534 steps");
  await app.press("Run to the end");
  await expect(app.steps).toHaveText("≈7.4×10^36534");
  await expect(app.outcome).toContainText("Halted");
  await app.keys("ArrowLeft");
  await expect(app.outcome).toBeEmpty();
  await expect(app.steps).toHaveText("≈7.4×10^36534");
});

test("a count that is a tower is not mistaken for the last one in digits", async ({ app }) => {
  await app.write("1RB0LD_1RC0RF_1LC1LA_0LE1RZ_1LF0RB_0RC0RE");
  await app.press("Run to the end");
  await expect(app.outcome).toContainText("10↑↑15.6046");
  await expect(app.outcome).toContainText("the last that digits could hold");
});

test("it pauses at breakpoints, which follow their lines", async ({ app, page }) => {
  await app.write(CAPITALS, "aaa");
  await page.locator(".cm-lineNumbers").getByText("4", { exact: true }).click();
  await expect(page.locator(".breakpoint")).toHaveCount(1);
  await app.editor.press("Control+Home");
  await page.keyboard.type("; a remark\n");
  await expect(page.locator(".chip")).toHaveText(/line 5/);
  await page.keyboard.press("Control+Enter");
  await expect(app.steps).toHaveText("7");
  await expect(app.outcome).toContainText("breakpoint");

  await app.keys("b", "Home");
  await expect(page.locator(".breakpoint")).toHaveCount(0);
  await page.getByLabel("Pause in state").fill("back");
  await page.keyboard.press("Enter");
  await expect(page.locator(".chip")).toHaveText(/state back/);
  await app.keys("End");
  await expect(app.steps).toHaveText("4");
});

test("Stop ends an endless run, which can then go on", async ({ app, page }) => {
  await app.write(ENDLESS);
  await app.press("Run to the end");
  await expect(app.steps).toHaveText(/,\d{3},\d{3}$/);
  await expect(page.locator("#run")).toHaveAttribute("data-activity", "running");
  await app.press("Stop");
  await expect(page.locator("#run")).toHaveAttribute("data-activity", "paused");
  const stopped = BigInt((await app.steps.innerText()).replaceAll(",", ""));
  await app.press("Step");
  await expect(app.steps).toHaveText((stopped + 1n).toLocaleString("en"));
});

test("Stop kills an engine that does not answer", async ({ app, page }) => {
  await app.write(CAPITALS, "aa");
  for (const worker of page.workers()) {
    const stick = () => {
      self.onmessage = () => {
        for (;;);
      };
    };
    // A worker that has done its job may be gone by now.
    await worker.evaluate(stick).catch(() => {});
  }
  await app.press("Step");
  await app.keys("Escape");
  await expect(page.locator("#run-problems")).toContainText("stopped in the middle");
  await app.press("Step");
  await app.hasTape("A [a]");
});

test("a run that cannot end says why", async ({ app, page }) => {
  await app.write("1RB1RB_1RA1RA");
  await app.press("Run to the end");
  await expect(app.outcome).toContainText("Never halts");

  // Symbolic execution does not take machines of two tapes, so these cells must all be stored.
  await app.write("name: fill\ninit: a\naccept: b\n\na,_,_\na,1,1,>,<\n");
  await app.goTo("1e10");
  await expect(app.outcome).toContainText("memory limit. This page gives a run 256 MiB");
  await page.getByLabel("Examples").selectOption({ label: "Guess where ab occurs in a word" });
  await expect(app.outcome).toContainText("the shortest run that accepts");
});
