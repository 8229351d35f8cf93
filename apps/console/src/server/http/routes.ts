import { DIRECTIONS_PATH, JOIN_PATH } from "@rigdeck/protocol";
import { sendSessionsCsv } from "../catalog/csv.ts";
import { SESSIONS_CSV_PATH } from "../catalog/listing-url.ts";
import { FETCH_ROUTES } from "../fetch/routes.ts";
import { sendHealth } from "../operation/health.ts";
import {
  changePassword,
  describeLink,
  followLink,
  SIGN_IN_PATH,
  signIn,
  signOut,
  useLink,
} from "../people/sign-in.ts";
import { V1_ROUTES } from "../v1/routes.ts";
import { join, sendDirections } from "./entrances.ts";
import { type Route, route } from "./route.ts";

/** Every address that is neither a page nor tRPC, with who may use it. The first that matches is taken. */
export const ROUTES: Route[] = [
  route(`GET ${SIGN_IN_PATH}`, "open", followLink),
  route(`POST ${SIGN_IN_PATH}`, "open", signIn),
  route("POST /api/sign-out", "open", signOut),
  route("POST /api/welcome", "open", describeLink),
  route("POST /api/password", "open", useLink),
  route("PUT /api/password", "viewer", changePassword),
  route(`POST ${JOIN_PATH}`, "open", join),
  route(`GET ${DIRECTIONS_PATH}`, "rig", sendDirections),
  route("GET /healthz", "open", sendHealth),
  route("GET /metrics", "viewer", async (call) =>
    (await import("../operation/metrics.ts")).sendMetrics(call),
  ),
  route(`GET ${SESSIONS_CSV_PATH}`, "viewer", sendSessionsCsv),
  ...FETCH_ROUTES,
  ...V1_ROUTES,
];
