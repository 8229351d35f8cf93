import { userInfo } from "node:os";

/** The person at this computer, for the record. */
export function userName(): string {
  try {
    return `${userInfo().username} at the rig`;
  } catch {
    return "someone at the rig"; // A container may run under an id that has no name.
  }
}
