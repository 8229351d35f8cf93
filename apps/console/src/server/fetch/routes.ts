import { PARTS_PATH, RigdeckError } from "@rigdeck/protocol";
import { getEntry } from "../catalog/entries.ts";
import { sendJson } from "../http/json.ts";
import { route } from "../http/route.ts";
import { plainName } from "./addresses.ts";
import { allOffers, findOffer, unreachable } from "./offers.ts";
import { sendFile, sendZip } from "./send.ts";

export const FETCH_ROUTES = [
  route("GET /api/sessions/:id/files/*path", "viewer", async (call) =>
    sendFile(call, await findOffer(call.lab, call.params.id, call.params.path)),
  ),
  route("GET /api/sessions/:id/zip", "viewer", async (call) => {
    const { lab, params } = call;
    const offers = await allOffers(lab, params.id);
    if (offers.length === 0 || offers.some(({ holders }) => holders.length === 0))
      throw unreachable(lab, params.id);
    await sendZip(call, plainName(getEntry(lab.db, params.id).name), offers);
  }),
  route("GET /api/exports/:id/files/*path", "viewer", (call) => {
    const offer = call.lab.exports.offersOf(call.params.id).find(({ path }) => path === call.params.path);
    if (!offer) throw new RigdeckError("not-found", "The export has no such file.");
    return sendFile(call, offer);
  }),
  route("GET /api/exports/:id/zip", "viewer", (call) => {
    const { exports } = call.lab;
    return sendZip(call, exports.get(call.params.id).name, exports.offersOf(call.params.id));
  }),
  route(`PUT ${PARTS_PATH}/:id`, "rig", async ({ lab, rig, params, request, response }) => {
    await lab.rigFiles.receive(rig, params.id, request.iterator({ destroyOnReturn: false }));
    sendJson(response, {});
  }),
];
