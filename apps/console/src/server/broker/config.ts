import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fromSeed } from "@nats-io/nkeys";
import { writePrivateFile } from "../storage/data-folder.ts";
import type { LabState } from "../storage/lab-state.ts";

export const ACCESS_FILE = "access.conf";
export const SERVER_FILE = "server.conf";

/** The account that rigs and the console share. */
export const LAB_ACCOUNT = "LAB";

/** The console's three sign-ins. The underscore keeps them apart from any rig's name. */
export const USERS = { lab: "_console", callout: "_callout", system: "_system" };

export const issuerOf = (state: LabState) => fromSeed(new TextEncoder().encode(state.issuerSeed));

/** Who may connect. It names no rig: the console answers for each when it connects. */
function accessConfig(state: LabState): string {
  const user = (name: string) => `users: [{ user: "${name}", password: "${state.brokerPassword}" }]`;
  const issuer = issuerOf(state).getPublicKey();
  return `# Written by Rigdeck. It holds the console's password: keep it private.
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
}

export interface BrokerSetup {
  state: LabState;
  /** Where JetStream keeps its data, from the broker's folder. */
  store: string;
  /** Each one PEM text with chain and key. The broker shows `given` to all who do not ask for the pinned name. */
  certificates?: { pinned: string; given?: string };
  moreLines?: string[];
}

export const PINNED_FILE = "pinned.pem";
const GIVEN_FILE = "given.pem";

/** The settings of a `tls` block that name a certificate. */
export const shownFrom = (file: string) => `cert_file: "${file}", key_file: "${file}"`;

/** Fills the folder that a broker runs in. `access.conf` stands alone, so that another's broker can include it. */
export function writeBrokerConfig(
  folder: string,
  { state, store, certificates, moreLines = [] }: BrokerSetup,
) {
  const shown = certificates?.given
    ? `certs: [{ ${shownFrom(GIVEN_FILE)} }, { ${shownFrom(PINNED_FILE)} }]`
    : shownFrom(PINNED_FILE);
  const lines = [
    "# Written by Rigdeck, which overwrites changes. Paths count from the folder that the broker is started in.",
    "# A rig forgets an event once the broker has acknowledged it, so each is synced to disk first.",
    `jetstream { store_dir: "${store}", sync_interval: always }`,
    `include "${ACCESS_FILE}"`,
    ...(certificates ? [`tls { ${shown}, timeout: 5 }`] : []),
    ...moreLines,
  ];
  const files = {
    [ACCESS_FILE]: accessConfig(state),
    [PINNED_FILE]: certificates?.pinned,
    [GIVEN_FILE]: certificates?.given,
    [SERVER_FILE]: `${lines.join("\n")}\n`,
  };
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  for (const [name, text] of Object.entries(files)) {
    if (text) writePrivateFile(join(folder, name), text);
    else rmSync(join(folder, name), { force: true });
  }
}
