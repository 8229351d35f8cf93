// The types of `rigdeck/formats`. An installed package has no workspaces, so their names become relative paths.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { posix } from "node:path";

const { dirname, join, relative } = posix;
const DECLARED = "packages/formats/generated/types";
const SPECIFIER = /(?<=\b(?:from |import\(|import )")[^"\n]+(?=")/g;

/** Copies the declarations that the library's entry reaches. Of other packages they may name only `dependencies`. */
export function copyTypes(destination, dependencies) {
  const modules = new Set(["formats/src/library"]);
  for (const module of modules) {
    const text = readFileSync(`${DECLARED}/${module}.d.ts`, "utf8").replace(SPECIFIER, (specifier) => {
      const target = specifier.startsWith(".")
        ? join(dirname(module), specifier.replace(/\.[jt]s$/, ""))
        : specifier.match(/^@rigdeck\/(\w+)$/)?.[1].concat("/src/index");
      if (target) {
        modules.add(target);
        return `./${relative(dirname(module), target)}.js`;
      }
      if (specifier.startsWith("node:") || dependencies.includes(specifier.split("/")[0])) return specifier;
      throw new Error(`The types of ${module}.ts name ${specifier}, which an install of Rigdeck lacks.`);
    });
    mkdirSync(join(destination, dirname(module)), { recursive: true });
    writeFileSync(`${destination}/${module}.d.ts`, text);
  }
}
