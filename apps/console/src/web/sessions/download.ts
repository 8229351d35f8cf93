/** Hands an address of the console to the browser's downloads, which show progress and can resume. */
export function download(href: string): void {
  Object.assign(document.createElement("a"), { href, download: "" }).click();
}
