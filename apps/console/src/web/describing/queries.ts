import { useMutation, useQuery } from "@tanstack/react-query";
import { queryClient, trpc } from "../api/trpc.ts";

const NO_CHOICES = { rigs: [], subjects: [], projects: [], experimenters: [], tags: [] };

/** The rigs, subjects, projects, experimenters and tags in use. */
export function useChoices(): Record<keyof typeof NO_CHOICES, string[]> {
  return useQuery(trpc.sessions.choices.queryOptions(undefined, { staleTime: 30_000 })).data ?? NO_CHOICES;
}

/** Loads again whatever shows descriptions or subjects. */
export const reloadDescriptions = () =>
  Promise.all(
    [trpc.sessions.pathFilter(), trpc.subjects.pathFilter()].map((filter) =>
      queryClient.invalidateQueries(filter),
    ),
  );

/** With `onSaved`, it is a dialog's, which shows the error itself. */
export function useDescribe(onSaved?: () => void) {
  return useMutation(
    trpc.sessions.describe.mutationOptions({
      onSuccess: () => reloadDescriptions().then(onSaved),
      meta: onSaved && { showsOwnError: true },
    }),
  );
}
