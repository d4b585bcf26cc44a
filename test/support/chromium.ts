import { chromium } from "playwright";

/** Keeps the browser from reaching for anything but the pages under test. */
export const CHROMIUM_ARGS = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--disable-quic",
  "--no-first-run",
];

/** Starts the headless browser that `needChromium()` found. The caller closes it. */
export const launchChromium = (executablePath: string) =>
  chromium.launch({ executablePath, args: CHROMIUM_ARGS });
