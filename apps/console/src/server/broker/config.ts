import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { writePrivateFile } from "../storage/data-folder.ts";

export const ACCESS_FILE = "access.conf";
export const SERVER_FILE = "server.conf";

/** The account that rigs and the console share. */
export const LAB_ACCOUNT = "LAB";

/** The console's three sign-ins. The underscore keeps them apart from any rig's name. */
export const USERS = { lab: "_console", callout: "_callout", system: "_system" };

/**
 * Writes the broker's two files. `access.conf` holds who may connect, and a broker that someone else runs
 * can include it. Neither names a rig: the console answers for each when it connects.
 */
export function writeBrokerConfig(folder: string, issuer: string, password: string): void {
  const user = (name: string) => `users: [{ user: "${name}", password: "${password}" }]`;
  const access = `# Written by Rigdeck at each start. It holds the console's password: keep it private.
accounts {
  ${LAB_ACCOUNT} { jetstream: enabled, ${user(USERS.lab)} }
  AUTH { ${user(USERS.callout)} }
  SYS { ${user(USERS.system)} }
}
system_account: SYS
authorization {
  timeout: 5
  auth_callout { issuer: ${issuer}, account: AUTH, auth_users: ${JSON.stringify(Object.values(USERS))} }
}
`;
  const server = `# Written by Rigdeck at each start.
# A rig forgets an event once the broker has acknowledged it, so each is synced to disk first.
jetstream { store_dir: ".", sync_interval: always }
include "${ACCESS_FILE}"
`;
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  writePrivateFile(join(folder, ACCESS_FILE), access);
  writePrivateFile(join(folder, SERVER_FILE), server);
}
