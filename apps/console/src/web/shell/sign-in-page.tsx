"use client";

import { useMutation } from "@tanstack/react-query";
import { useEffect, useState } from "react";
import { askConsole } from "../api/trpc.ts";
import { Button } from "../ui/button.tsx";
import { Command } from "../ui/copy.tsx";
import { LabelledInput } from "../ui/labelled.tsx";
import { Notice } from "../ui/states.tsx";
import { Logo } from "./logo.tsx";
import { PageTitle } from "./page.tsx";

async function signIn(token: string): Promise<void> {
  const response = await askConsole("/api/sign-in", {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ token }),
  });
  if (response.ok) return;
  const refusal: { message?: string } = await response.json().catch(() => ({}));
  throw new Error(refusal.message ?? `The console answered with status ${response.status}: see its log.`);
}

/** Back to the page that was asked for, and never to another site. */
function goOn(): void {
  const next = new URLSearchParams(location.search).get("next") ?? "";
  location.replace(/^(\/[\w-]+)+$/.test(next) ? next : "/");
}

export function SignInPage() {
  const { mutate, isPending, error } = useMutation({
    mutationFn: signIn,
    onSuccess: goOn,
    meta: { showsOwnError: true },
  });
  const [linkExpired, setLinkExpired] = useState(false);
  useEffect(() => setLinkExpired(new URLSearchParams(location.search).get("link") === "expired"), []);
  return (
    <main className="mx-auto flex min-h-dvh max-w-sm flex-col justify-center gap-5 p-4 pb-24">
      <PageTitle>Sign in</PageTitle>
      <h1 className="flex items-center gap-2.5 font-semibold text-lg tracking-tight">
        <Logo /> Sign in to Rigdeck
      </h1>
      <form className="card space-y-3 p-4" action={(form) => mutate(String(form.get("token")).trim())}>
        <LabelledInput
          label="Token"
          name="token"
          type="password"
          required
          autoFocus
          autoComplete="current-password"
        />
        {error && <Notice level="fault">{error.message}</Notice>}
        {linkExpired && !error && (
          <Notice level="warning">That sign-in link is wrong or has expired: paste a token instead.</Notice>
        )}
        <Button type="submit" variant="primary" busy={isPending} className="h-8 w-full">
          Sign in
        </Button>
      </form>
      <div className="space-y-2 text-muted">
        <p>No token? Ask your lab's admin, or run this on the console's computer:</p>
        <Command>rigdeck token create --data DIR</Command>
      </div>
    </main>
  );
}
