import { toast } from "sonner";

/** Hands a file that the console has made to the browser's downloads. */
export function saveFile({ name, base64, warnings }: { name: string; base64: string; warnings: string[] }) {
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  const href = URL.createObjectURL(new Blob([bytes]));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  for (const warning of warnings) toast.warning(warning, { duration: 10_000 });
}

export async function readAsBase64(file: Blob): Promise<string> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
}
