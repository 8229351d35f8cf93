const FORBIDDEN = /[<>:"/\\|?*\p{Cc}]/gu;

/** Whether a text can be part of a file's name on Windows, macOS and Linux, and so leads to no other folder. */
export function isPlainName(name: string): boolean {
  return toPlainName(name) === name;
}

export function toPlainName(text: string): string {
  return text.replace(FORBIDDEN, "-").replace(/^\.+$/, "-");
}
