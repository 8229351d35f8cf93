import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";

const ROOT = join(import.meta.dirname, "..");
const within = (folder: string) => readdirSync(join(ROOT, folder)).map((name) => `${folder}/${name}`);

const MANUAL = within("docs").filter((path) => path.endsWith(".md"));
const READMES = [".", ...within("packages"), ...within("apps")]
  .map((folder) => `${folder}/README.md`)
  .filter((path) => existsSync(join(ROOT, path)));

const proseOf = (path: string) => readFileSync(path, "utf8").replace(/^ *```.*?^ *```/gms, "");

/** As GitHub names them. A heading that stands twice is linked to by its first. */
function anchorsOf(path: string): string[] {
  return [...proseOf(path).matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .trim()
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );
}

function linksOf(page: string): string[] {
  const prose = proseOf(join(ROOT, page)).replace(/`[^`\n]*`/g, "");
  return [...prose.matchAll(/\]\(([^)\s]+)/g)].map(([, link]) => link).filter((link) => !/^\w+:/.test(link));
}

function resolves(page: string, link: string): boolean {
  const [path, anchor] = decodeURI(link).split("#");
  const target = path ? join(ROOT, dirname(page), path) : join(ROOT, page);
  return existsSync(target) && (!anchor || anchorsOf(target).includes(anchor));
}

test.each([...READMES, ...MANUAL])("every link in %s leads to a file and a heading", (page) => {
  expect(linksOf(page).filter((link) => !resolves(page, link))).toEqual([]);
});

test("the README leads to every page of the manual", () => {
  const linked = linksOf("README.md").map((link) => link.split("#")[0]);
  expect(MANUAL.filter((page) => !linked.includes(page))).toEqual([]);
});
