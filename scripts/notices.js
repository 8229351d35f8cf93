// The licences of everything that dist/ may hold a part of, read from the installed packages.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";

/** Build tools that leave code of their own in the output: base styles, and the WebAssembly's runtime. */
const TOOLS = ["tailwindcss", "assemblyscript"];
const LICENCE_FILE = /^(licen[cs]e|copying|notice)\b/i;
const RULE = `\n\n${"-".repeat(100)}\n\n`;

/** For packages that name their licence and do not hold its text. */
const STANDARD_TEXTS = {
  MIT: () =>
    readFileSync("LICENSE", "utf8")
      .replace(/^.*?(?=Permission)/s, "")
      .trim(),
  "Apache-2.0": () => readFileSync("node_modules/@nats-io/transport-node/LICENSE", "utf8").trimEnd(),
};

const manifestOf = (folder) => JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));

function locate(name, from) {
  const folder = join(from, "node_modules", name);
  if (existsSync(folder)) return folder;
  if (from === ".") throw new Error(`${name} is not installed: run "npm ci".`);
  return locate(name, dirname(from));
}

/** All that the workspaces depend on, at any depth. That is more than the bundlers keep, and never less. */
function packageFolders(external) {
  const workspaces = ["packages", "apps"].flatMap((group) =>
    readdirSync(group).map((name) => join(group, name)),
  );
  const folders = new Set(workspaces.filter((folder) => existsSync(join(folder, "package.json"))));
  for (const folder of folders) {
    for (const name of Object.keys(manifestOf(folder).dependencies ?? {})) {
      if (!name.startsWith("@rigdeck/") && !external.includes(name)) folders.add(locate(name, folder));
    }
  }
  const tools = TOOLS.map((name) => locate(name, "."));
  return [...folders, ...tools].filter((folder) => !workspaces.includes(folder)).sort();
}

function noticeOf(folder) {
  const { name, version, license = "see its source", author } = manifestOf(folder);
  const texts = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile() && LICENCE_FILE.test(entry.name))
    .map((entry) => readFileSync(join(folder, entry.name), "utf8").trim());
  const heading = `${name} ${version} (${license})`;
  if (texts.length > 0) return { heading, text: texts.join("\n\n") };
  if (!STANDARD_TEXTS[license])
    throw new Error(`${heading} has no licence file: add its text to notices.js.`);
  const holder = author?.name ?? author ?? `the authors of ${name}`;
  return { heading, text: `Copyright ${holder}\n\n${STANDARD_TEXTS[license]()}` };
}

/** Its npm copy has no licence file. */
function brokerNotice(binary) {
  const buildRecord = readFileSync(binary, "latin1").matchAll(/^(?:mod|dep)\t([\w./-]+)\t(v[\w.+-]+)/gm);
  const modules = new Set([...buildRecord].map(([, path, version]) => `  ${path} ${version}`));
  const text = [
    "Copyright The NATS Authors. The program in vendor/ is built with Go from these modules, whose own licences",
    "are with their sources:\n",
    ...modules,
    `\n${STANDARD_TEXTS["Apache-2.0"]()}`,
  ];
  return { heading: "nats-server (Apache-2.0)", text: text.join("\n") };
}

/** `external` packages are installed beside Rigdeck, with their own licence files. */
export function thirdPartyNotices({ external, brokerBinary }) {
  const notices = packageFolders(external).map(noticeOf);
  if (brokerBinary) notices.unshift(brokerNotice(brokerBinary));
  const headingsByText = new Map();
  for (const { heading, text } of notices)
    headingsByText.set(text, (headingsByText.get(text) ?? new Set()).add(heading));
  const sections = [...headingsByText].map(([text, headings]) => `${[...headings].join("\n")}\n\n${text}`);
  return `${["Rigdeck's built files may hold parts of the following software.", ...sections].join(RULE)}\n`;
}
