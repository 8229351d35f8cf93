"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { useSyncExternalStore } from "react";
import type { Welcome } from "../../server/people/people.ts";
import { sendTo } from "../api/send.ts";
import { LabelledInput } from "../ui/labelled.tsx";
import { LoadingState, Notice } from "../ui/states.tsx";
import { Entrance, EntranceForm } from "./entrance.tsx";
import { confirmed, NewPasswordFields } from "./new-password.tsx";

const TITLES = {
  "first-admin": "Make the admin's account",
  invitation: "Welcome to Rigdeck",
  reset: "Choose a new password",
};

function onHashChange(notify: () => void) {
  addEventListener("hashchange", notify);
  return () => removeEventListener("hashchange", notify);
}

/** Where the first admin's link, an invitation and a reset lead. */
export function WelcomePage() {
  const token = useSyncExternalStore(
    onHashChange,
    () => location.hash.slice(1),
    () => undefined,
  );
  const { data: welcome, error } = useQuery({
    queryKey: ["welcome", token],
    queryFn: () => sendTo<Welcome>("/api/welcome", { token }),
    enabled: token !== undefined,
    staleTime: Infinity,
  });
  const setPassword = useMutation({
    mutationFn: (fields: Record<string, unknown>) => sendTo("/api/password", { ...confirmed(fields), token }),
    onSuccess: () => location.replace("/"),
    meta: { showsOwnError: true },
  });

  if (!welcome) {
    return (
      <Entrance title={TITLES.invitation}>
        {error ? <Notice level="fault">{error.message}</Notice> : <LoadingState label="Checking the link…" />}
        {error && (
          <a href="/sign-in" className="link self-start">
            Sign in with a password
          </a>
        )}
      </Entrance>
    );
  }
  const isFirst = welcome.kind === "first-admin";
  return (
    <Entrance title={TITLES[welcome.kind]}>
      <EntranceForm key={token} action="Save and sign in" sending={setPassword}>
        {isFirst && (
          <LabelledInput
            label="Your name"
            name="name"
            required
            autoFocus
            maxLength={100}
            autoComplete="name"
          />
        )}
        <LabelledInput
          label="Email"
          name="email"
          type="email"
          required
          autoComplete="username"
          {...(isFirst ? {} : { value: welcome.email, readOnly: true })}
        />
        <NewPasswordFields autoFocus={!isFirst} />
      </EntranceForm>
      <p className="wrap-anywhere text-muted">
        {isFirst
          ? "Afterwards, invite the rest of the lab under Admin."
          : `This link is for ${welcome.name}, and works once.`}
      </p>
    </Entrance>
  );
}
