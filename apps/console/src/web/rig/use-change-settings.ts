import { messageOf, type RigDetail, type SettingsPatch } from "@rigdeck/protocol";
import { useMemo } from "react";
import { toast } from "sonner";
import { api, queryClient, refusalOf, trpc } from "../api/trpc.ts";
import { inPlainWords } from "../settings/words.ts";

interface ChangeOptions {
  /** Return all channels to their defaults first. */
  resetChannels?: boolean;
}

const detailKey = (rig: string) => trpc.rigs.detail.queryKey({ rig });
const detailOf = (rig: string) => queryClient.getQueryData(detailKey(rig));

/** One person's changes to one rig, sent in turn so that they never conflict with each other. */
class Changes {
  private readonly ownRevisions = new Set<number>();
  private last: Promise<unknown> = Promise.resolve();

  constructor(private readonly rig: string) {}

  send(seenRevision: number, patch: SettingsPatch, options: ChangeOptions): Promise<RigDetail> {
    const sent = this.last.then(async () => {
      let basedOnRevision = seenRevision;
      while (this.ownRevisions.has(basedOnRevision + 1)) basedOnRevision += 1;
      const detail = await api.rig.changeSettings.mutate({
        rig: this.rig,
        basedOnRevision,
        patch,
        ...options,
      });
      if (detail.revision === basedOnRevision + 1) this.ownRevisions.add(detail.revision);
      queryClient.setQueryData(detailKey(this.rig), detail);
      return detail;
    });
    this.last = sent.catch(() => {});
    return sent;
  }
}

const changesByRig = new Map<string, Changes>();

function explain(rig: string, error: unknown) {
  const description = inPlainWords(messageOf(error));
  if (refusalOf(error) !== "conflict") return toast.error(description);
  void queryClient.invalidateQueries({ queryKey: detailKey(rig) });
  return toast.error("Someone else changed this first", { description, duration: 20_000 });
}

/**
 * Call `beginEdit` when a person starts to type or drag. The next `change` is then based on the settings that
 * they saw at that moment, and otherwise on those now on screen. It tells them of any refusal, and gives false.
 */
export function useChangeSettings(rig: string) {
  return useMemo(() => {
    const changes = changesByRig.get(rig) ?? new Changes(rig);
    changesByRig.set(rig, changes);
    const revisionOnScreen = () => detailOf(rig)?.revision ?? 0;
    let seenRevision: number | undefined;
    return {
      beginEdit() {
        seenRevision = revisionOnScreen();
      },
      async change(patch: SettingsPatch, options: ChangeOptions = {}): Promise<boolean> {
        const seen = seenRevision ?? revisionOnScreen();
        seenRevision = undefined;
        try {
          await changes.send(seen, patch, options);
          return true;
        } catch (error) {
          explain(rig, error);
          return false;
        }
      },
    };
  }, [rig]);
}
