import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { brotliDecompressSync } from "node:zlib";
import { chromium } from "playwright-core";
import { onTestFinished } from "vitest";

const root = resolve(import.meta.dirname, "../..");

function installedChromium() {
  const names = ["chromium", "chromium-browser", "google-chrome", "chrome.exe"];
  const folders = process.env.PATH?.split(delimiter) ?? [];
  return folders.flatMap((folder) => names.map((name) => join(folder, name))).find(existsSync);
}

/** Chromium from npm (Linux x64), with the libraries and the font that a bare system lacks. */
async function packagedChromium() {
  const { default: packaged } = await import("@sparticuz/chromium");
  // Its `args` are not used: they turn web security off.
  const executablePath = await packaged.executablePath();
  const folder = join(root, ".cache/chromium");
  const fontConfig = join(folder, "fonts.conf");
  if (!existsSync(fontConfig)) {
    mkdirSync(folder, { recursive: true });
    const archive = await readFile(join(root, "node_modules/@sparticuz/chromium/bin/al2023.tar.br"));
    execFileSync("tar", ["-x", "-C", folder], { input: brotliDecompressSync(archive) });
  }
  writeFileSync(fontConfig, `<fontconfig><dir>${join(tmpdir(), "fonts")}</dir></fontconfig>`);
  const env = { ...process.env, LD_LIBRARY_PATH: join(folder, "lib"), FONTCONFIG_FILE: fontConfig };
  return { executablePath, env };
}

/** The Chromium that RIGDECK_CHROMIUM names (`packaged`: the one from npm), else one on PATH, else the one from npm. */
export async function launchBrowser() {
  const executablePath = process.env.RIGDECK_CHROMIUM ?? installedChromium() ?? "packaged";
  return chromium.launch(executablePath === "packaged" ? await packagedChromium() : { executablePath });
}

/** A page in a browser profile of its own, signed in with `token` if there is one. Its `goto` takes paths. */
export async function newPage(browser, { url, token = undefined }, options = {}) {
  const context = await browser.newContext({
    baseURL: url,
    // Under LANG=C.UTF-8 Chromium reports a locale that Intl refuses.
    locale: "en-US",
    viewport: { width: 1440, height: 900 },
    ...options,
  });
  context.setDefaultTimeout(30_000);
  if (token) await context.request.post("/api/sign-in", { data: { token }, headers: { origin: url } });
  return context.newPage();
}

/** Like `newPage`, opened at `path`. It closes when the calling test ends, and fails it on any uncaught error or breach of its content security policy. */
export async function openPage(browser, lab, path, options = {}) {
  const page = await newPage(browser, lab, options);
  const errors = [];
  page.on("pageerror", (error) => errors.push(error));
  page.on(
    "console",
    (line) => /content.security.policy/i.test(line.text()) && errors.push(new Error(line.text())),
  );
  onTestFinished(async () => {
    await page.context().close();
    if (errors.length > 0) throw errors[0];
  });
  await page.goto(path);
  return page;
}

/** What axe rates as serious or critical within a part of the page, one line for each. */
export async function seriousViolations(page, within = "html") {
  if (!(await page.evaluate(() => "axe" in window))) {
    await page.evaluate(
      await readFile(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8"),
    );
  }
  const { violations } = await page.evaluate(
    (part) => axe.run(part, { resultTypes: ["violations"] }),
    within,
  );
  return violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`));
}

/** By how many pixels the page, or its main area, scrolls sideways. */
export function sidewaysOverflow(page) {
  return page
    .locator("html, main")
    .evaluateAll((boxes) => Math.max(...boxes.map((box) => box.scrollWidth - box.clientWidth)));
}
