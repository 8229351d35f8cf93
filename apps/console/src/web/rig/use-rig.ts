import type { RigDetail, RigHealth, RigStatus } from "@rigdeck/protocol";
import { useRoleReason } from "../api/access.ts";
import { Feed, useFeed } from "../api/feed.ts";
import { api } from "../api/trpc.ts";
import { useFleet } from "./fleet.ts";
import { useDetail } from "./use-detail.ts";

/** Health comes each second while the board runs. */
const HEALTH_LASTS_MS = 3000;

interface Rig {
  name: string;
  /** Of a stale rig, the last one heard. */
  status: RigStatus | undefined;
  detail: RigDetail | undefined;
  /** Only while it is fresh. */
  health: RigHealth | undefined;
  /** The rig or the console has fallen silent. */
  stale: boolean;
  /** Why this person cannot control the rig now, or undefined if they can. */
  controlReason: string | undefined;
}

export interface DescribedRig extends Rig {
  status: RigStatus;
  detail: RigDetail;
}

const healthFeeds = new Map<string, Feed<RigHealth | undefined>>();

function healthFeedOf(rig: string) {
  const feed =
    healthFeeds.get(rig) ??
    new Feed<RigHealth | undefined>(undefined, (publish) => {
      let expiry: ReturnType<typeof setTimeout>;
      const onData = (health: RigHealth) => {
        publish(health);
        clearTimeout(expiry);
        expiry = setTimeout(() => publish(undefined), HEALTH_LASTS_MS);
      };
      const subscription = api.rigs.health.subscribe({ rig }, { onData });
      return () => {
        clearTimeout(expiry);
        subscription.unsubscribe();
      };
    });
  healthFeeds.set(rig, feed);
  return feed;
}

/** Everything live about one rig. All callers share one subscription and one copy of the detail. */
export function useRig(name: string): Rig {
  const summary = useFleet(({ rigs }) => rigs?.find((rig) => rig.name === name));
  const lost = useFleet((fleet) => fleet.lost);
  const roleReason = useRoleReason("operator");
  const health = useFeed(healthFeedOf(name), (newest) => newest);
  const status = summary?.status ?? undefined;
  const detail = useDetail(name, status);
  const offlineReason = summary?.online ? undefined : `${name} is offline.`;
  return {
    name,
    status,
    detail,
    health,
    stale: lost || !summary?.online,
    controlReason: roleReason ?? offlineReason,
  };
}
