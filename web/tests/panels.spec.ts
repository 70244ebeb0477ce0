import { expect } from "@playwright/test";
import { CHAMPION, test } from "./page";

test("the picture zooms, pans and goes to the step that is clicked", async ({ app, page }) => {
  const picture = page.locator("#picture-image");
  const shown = async () => {
    await expect(page.locator("#picture-panel")).toHaveAttribute("aria-busy", "false");
    const [, ...ends] = /steps +([\d,]+) to ([\d,]+)/.exec(await picture.getAttribute("alt"));
    return ends.map((step) => Number(step.replaceAll(",", "")));
  };
  await app.write(CHAMPION);
  await app.view("Picture");
  expect(await shown()).toEqual([0, 47_176_870]);

  await app.goTo("3e7");
  await expect(app.steps).toHaveText("30,000,000");
  await app.press("Zoom in");
  const [first, last] = await shown();
  expect([last - first, first < 3e7 && 3e7 < last]).toEqual([11_794_216, true]);

  const { x, y, width, height } = await picture.boundingBox();
  await page.mouse.move(x + width / 2, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + width / 2, y + height / 2 - 40);
  await page.mouse.up();
  expect((await shown())[0]).toBeGreaterThan(first);
  await expect(app.steps).toHaveText("30,000,000");

  await app.press("Here");
  expect(await shown()).toEqual([29_999_994, 30_000_005]);
  const marker = await page.locator("#picture-step").boundingBox();
  await app.keys("Home");
  await expect(app.steps).toHaveText("0");
  await page.mouse.click(marker.x + marker.width / 2, marker.y);
  await expect(app.steps).toHaveText("30,000,000");
});

test("a table from a spreadsheet is marked, and a row can be tried", async ({ app, page }) => {
  await app.example("Accept some a's followed by as many b's");
  await app.view("Tests");
  await page.getByLabel("Table of tests").fill("Word\tResult\nab\taccept\nabb\taccept\nba\treject");
  await expect(page.locator(".score")).toHaveText("2 of 3 passed");
  await expect(page.locator("tr.bad td")).toContainText(["fail", "abb", "accept", "reject"]);
  await app.press("abb");
  await app.hasTape("[a] b b");

  await app.drop("more.csv", Buffer.from("input,expected\naabb,accept\n"), "#tests");
  await expect(page.locator(".score")).toHaveText("1 of 1 passed");
});

test("a machine converts, and the result opens", async ({ app, page }) => {
  await app.write(CHAMPION);
  await app.view("Convert");
  await page.getByLabel("Convert to").selectOption({ label: "Morphett" });
  await expect(page.getByLabel("The converted machine")).toHaveValue(/^B _ 1 r C$/m);
  const saving = page.waitForEvent("download");
  await app.press("Save as a file");
  expect((await saving).suggestedFilename()).toBe("machine.tm");
  await app.press("Open in the editor");
  await expect(app.language).toHaveText("Morphett");
  await app.press("Run to the end");
  await expect(app.steps).toHaveText("47,176,870");

  await app.example("Join two words");
  await expect(page.locator("#convert-note")).toContainText("Error");
});

test("a phone's screen holds the page without scrolling sideways", async ({ app, page }) => {
  await page.setViewportSize({ width: 340, height: 700 });
  await app.example("Multiply binary numbers, on three tapes");
  for (const view of ["Diagram", "Picture", "Tests", "Convert"]) {
    await app.view(view);
    const controls = page.locator("button:visible, select:visible, input:visible");
    const edges = await controls.evaluateAll((all) =>
      all.map((it) => it.getBoundingClientRect().right),
    );
    expect(Math.max(...edges), view).toBeLessThanOrEqual(340);
  }
});
