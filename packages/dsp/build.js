// Compiles assembly/ into a module that holds the WebAssembly's bytes, so that the package reads no file.
import { mkdirSync, writeFileSync } from "node:fs";
import asc from "assemblyscript/asc";
import binaryen from "assemblyscript/binaryen";

process.chdir(import.meta.dirname);

// Node's WebAssembly engine does not inline, and a call in the inner loop spills every SIMD register.
binaryen.setAlwaysInlineMaxSize(40);

let bytes;
const flags = ["-O3", "--enable", "simd", "--runtime", "stub", "--noAssert", "--importMemory"];
// AS112 warns of SIMD values in exported functions; ours pass only between these files, never to JavaScript.
flags.push("--disableWarning", "112");
const { error } = await asc.main(["assembly/kernel.ts", "--outFile", "kernel.wasm", ...flags], {
  stderr: process.stderr,
  writeFile: (_name, contents) => {
    bytes = contents;
  },
});
if (error) throw error;

mkdirSync("generated", { recursive: true });
writeFileSync(
  "generated/kernel.ts",
  `// Made from assembly/ by \`npm run build\`.\nexport const KERNEL_BASE64: string = "${Buffer.from(bytes).toString("base64")}";\n`,
);
