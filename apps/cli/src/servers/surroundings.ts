import { userInfo } from "node:os";
import { isoWithOffset } from "@rigdeck/protocol";

/** What a console takes from the installation and the terminal that it runs in. */
export const surroundings = {
  // The bundle is one flat folder, with the pages and migrations beside the code.
  assetsFolder: import.meta.dirname,
  brokerBinary: process.env.RIGDECK_NATS_SERVER || undefined,
  log: (message: string) => console.error(`${isoWithOffset(Date.now())} ${message}`),
};

/** Whoever runs this command, as the name on what they do. */
export function userName(): string {
  try {
    return userInfo().username;
  } catch {
    // A container's user often has no name.
    return "admin";
  }
}
