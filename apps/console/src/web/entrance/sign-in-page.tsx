"use client";

import { useMutation } from "@tanstack/react-query";
import { useEffect, useState } from "react";
import { sendTo } from "../api/send.ts";
import { Command } from "../ui/copy.tsx";
import { LabelledInput } from "../ui/labelled.tsx";
import { Notice } from "../ui/states.tsx";
import { Entrance, EntranceForm } from "./entrance.tsx";
import { nextUrlFrom } from "./next-page.ts";

export function SignInPage() {
  const signIn = useMutation({
    mutationFn: (fields: object) => sendTo("/api/sign-in", fields),
    onSuccess: () => location.replace(nextUrlFrom(location)),
    meta: { showsOwnError: true },
  });
  const [byToken, setByToken] = useState(false);
  const [linkExpired, setLinkExpired] = useState(false);
  useEffect(() => setLinkExpired(new URLSearchParams(location.search).get("link") === "expired"), []);
  const switchWay = (
    <button
      type="button"
      className="link text-ink"
      onClick={() => {
        signIn.reset();
        setByToken(!byToken);
      }}
    >
      {byToken ? "Use a password instead" : "Use a token instead"}
    </button>
  );
  return (
    <Entrance title="Sign in" heading="Sign in to Rigdeck">
      {linkExpired && signIn.isIdle && (
        <Notice level="warning">That sign-in link is wrong or has expired.</Notice>
      )}
      <EntranceForm key={String(byToken)} action="Sign in" sending={signIn}>
        {byToken ? (
          <LabelledInput label="Token" name="token" type="password" required autoFocus />
        ) : (
          <>
            <LabelledInput
              label="Email"
              name="email"
              type="email"
              required
              autoFocus
              autoComplete="username"
            />
            <LabelledInput
              label="Password"
              name="password"
              type="password"
              required
              autoComplete="current-password"
            />
          </>
        )}
      </EntranceForm>
      <div className="space-y-2 text-muted">
        {byToken ? (
          <>
            <p>No token? Ask your lab's admin, or run this on the console's computer:</p>
            <Command>rigdeck token create --data DIR</Command>
          </>
        ) : (
          <p>No account, or forgot your password? Your lab's admin can make you a link.</p>
        )}
        {switchWay}
      </div>
    </Entrance>
  );
}
