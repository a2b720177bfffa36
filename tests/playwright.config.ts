import { defineConfig } from "@playwright/test";

export default defineConfig({
  testMatch: "*.spec.ts",
  // The page has workers of its own for every core, but most of a test is one thread's work.
  workers: 2,
  timeout: 480_000,
  expect: { timeout: 120_000 },
  reporter: "list",
  use: {
    offline: true,
    viewport: { width: 1360, height: 900 },
    launchOptions: { executablePath: process.env.ENTROSPECT_BROWSER },
  },
});
