import { rmSync } from "node:fs";
import { resolve } from "node:path";
import type { Page } from "@playwright/test";
import { duration, median, report, SCRATCH, short, simulated, withFreshPage, withPage } from "../harness.ts";
import { writeNoise } from "../noise.ts";
import { largestWorker } from "./memory.ts";

async function showTraces(page: Page): Promise<void> {
  await page.getByRole("button", { name: "See its traces" }).click();
  await page.waitForFunction(() => document.querySelector("[data-testid=traces]")?.ariaBusy === "false");
}

export async function viewer(): Promise<void> {
  const frames = await withPage(2, async (page) => {
    await page.getByTestId("files").setInputFiles(simulated());
    await page.getByTestId("explorer").waitFor();
    await showTraces(page);
    for (let press = 0; press < 5; press++) await page.getByRole("application").press("]");
    await page.getByText("channels 1–148 of 148").waitFor();
    // From one frame to the next, so that the browser's own painting counts.
    return page.getByRole("application").evaluate(async (viewer) => {
      const times = [];
      for (let frame = 0; frame <= 300; frame++) {
        times.push(await new Promise<number>(requestAnimationFrame));
        viewer.dispatchEvent(new WheelEvent("wheel", { deltaY: 15, bubbles: true }));
      }
      return times.slice(1).map((time, frame, later) => (time - (later[frame - 1] ?? time)) / 1000);
    });
  });
  const [usual, longest] = [median(frames), Math.max(...frames)];
  report(
    "Scrolling 148 channels, recorded and cleaned: median frame",
    duration(usual),
    "",
    "",
    "< 17 ms",
    usual < 0.017,
  );
  report("Its longest frame of 300", duration(longest), "", "", "≤ 100 ms", longest <= 0.1);

  const path = writeNoise(resolve(SCRATCH, "large.edf"), 148, 1000, 7300, { filledSeconds: 60 });
  const seconds = await withPage(2, async (page) => {
    const start = performance.now();
    await page.getByTestId("files").setInputFiles(path);
    await showTraces(page);
    return (performance.now() - start) / 1000;
  });
  rmSync(path);
  report(
    "Drop to first traces of a 2.2 GB file, while it is analysed",
    duration(seconds),
    "",
    "",
    "< 5 s",
    seconds < 5,
  );
}

/** From a key to the frame after the one in which all traces are drawn, for each of `count` presses. */
function timeKey(page: Page, key: string, count: number, restMilliseconds: number): Promise<number[]> {
  return page.getByTestId("traces").evaluate(
    async (traces, [key, count, rest]) => {
      const times = [];
      for (let press = 0; press < count; press++) {
        await new Promise((rested) => setTimeout(rested, rest));
        const start = performance.now();
        dispatchEvent(new KeyboardEvent("keydown", { key }));
        do await new Promise(requestAnimationFrame);
        while (traces.ariaBusy !== "false");
        await new Promise((painted) => setTimeout(painted));
        times.push((performance.now() - start) / 1000);
      }
      return times;
    },
    [key, count, restMilliseconds] as const,
  );
}

async function timeReading(page: Page, when: string): Promise<void> {
  for (const [work, key] of [
    ["A page turn", "PageDown"],
    ["A change of montage", "m"],
  ] as const) {
    const times = await timeKey(page, key, 35, 150);
    const [usual, longest] = [median(times), Math.max(...times)];
    report(
      `${work} in it, ${when}: median of 35`,
      duration(usual),
      "",
      `longest ${duration(longest)}`,
      "< 100 ms",
      usual < 0.1,
    );
  }
}

/** A day of routine EEG on Clinical, which measures it by `standard` meanwhile. */
export async function day(): Promise<void> {
  const names = "Fp1 Fp2 F7 F3 Fz F4 F8 T3 C3 Cz C4 T4 T5 P3 Pz P4 T6 O1 O2 A1 A2 ECG".split(" ");
  const path = writeNoise(resolve(SCRATCH, "day.edf"), names.length, 256, 86_400, { names });
  await withFreshPage(2, async (page) => {
    await page.locator("nav").getByRole("button", { name: "Clinical" }).click();
    const start = performance.now();
    const since = (): number => (performance.now() - start) / 1000;
    await page.getByTestId("files").setInputFiles(path);
    await page.locator("[data-testid=traces][aria-busy=false]").waitFor();
    report("Drop to first traces of 24 hours, 22 channels, 256 Hz", duration(since()), "", "", "< 5 s", since() < 5);
    await page.keyboard.press("f");
    await timeReading(page, "while it is measured and its trends fill in");
    await page.keyboard.press("f");
    await page.locator("figure.trends[aria-busy=false]").waitFor();
    const trends = since();
    await page.getByTestId("review").waitFor({ timeout: 3_600_000 });
    await page.getByTestId("download-features").and(page.locator(":enabled")).waitFor({ timeout: 3_600_000 });
    const [all, megabytes] = [since(), await largestWorker(page)];
    await page.keyboard.press("f");
    await timeReading(page, "at rest");
    const times = `trends after ${duration(trends)}, all after ${duration(all)}`;
    report("Largest worker for that day", `${short(megabytes)} MB`, "", times, "< 512 MB", megabytes < 512);
  });
  rmSync(path);
}
