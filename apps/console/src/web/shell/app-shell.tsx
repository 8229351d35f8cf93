"use client";

import { useMutation } from "@tanstack/react-query";
import { CircleUser, KeyRound, LogOut } from "lucide-react";
import Link from "next/link";
import { type ReactNode, useEffect, useState } from "react";
import { useMe } from "../api/access.ts";
import { askConsole, queryClient, refusalOf } from "../api/trpc.ts";
import { ChangePasswordDialog } from "../entrance/change-password-dialog.tsx";
import { signInUrlFrom } from "../entrance/next-page.ts";
import { useFleet } from "../rig/fleet.ts";
import { Button } from "../ui/button.tsx";
import { Menu, MenuItem, MenuSeparator } from "../ui/menu.tsx";
import { LoadingState, Notice } from "../ui/states.tsx";
import { LabClockNote } from "./lab-clock-note.tsx";
import { Logo } from "./logo.tsx";
import { Places } from "./places.tsx";
import { ThemeSwitch } from "./theme-switch.tsx";
import { useLabZone } from "./use-lab-zone.ts";

const ASK_AGAIN_MS = 2000;

/** Sends a browser whose credential is gone to the sign-in page. A refused socket does not say why, so it asks. */
function useSignedIn(lost: boolean) {
  const { data: me, error, refetch } = useMe();
  const signedOut = refusalOf(error) === "unauthorized";
  useEffect(() => {
    if (signedOut) location.replace(signInUrlFrom(location));
  }, [signedOut]);
  useEffect(() => {
    if (me && !lost) return;
    const timer = setInterval(() => refetch({ cancelRefetch: false }), ASK_AGAIN_MS);
    return () => {
      clearInterval(timer);
      // Whatever failed to load during the outage is loaded again.
      if (lost) void queryClient.invalidateQueries({ predicate: ({ state }) => state.status === "error" });
    };
  }, [me, lost, refetch]);
  return me;
}

function Account({ name, role, email }: { name: string; role: string; email?: string }) {
  const [changingPassword, setChangingPassword] = useState(false);
  const signOut = useMutation({
    mutationFn: () => askConsole("/api/sign-out", { method: "POST" }),
    onSuccess: () => location.assign("/sign-in"),
  });
  return (
    <>
      <Menu
        trigger={
          <Button
            variant="ghost"
            icon={CircleUser}
            aria-label={`Account of ${name}`}
            className="max-sm:px-1.5"
          >
            <span className="max-w-40 truncate max-sm:hidden">{name}</span>
          </Button>
        }
      >
        <p className="wrap-anywhere px-2 py-1 text-muted text-xs">
          Signed in as {name}, with the {role} role
        </p>
        <MenuSeparator />
        {email && (
          <MenuItem icon={KeyRound} onSelect={() => setChangingPassword(true)}>
            Change password…
          </MenuItem>
        )}
        <MenuItem icon={LogOut} onSelect={() => signOut.mutate()}>
          Sign out
        </MenuItem>
      </Menu>
      {changingPassword && <ChangePasswordDialog onClose={() => setChangingPassword(false)} />}
    </>
  );
}

export function AppShell({ children }: { children: ReactNode }) {
  const lost = useFleet((fleet) => fleet.lost);
  const me = useSignedIn(lost);
  const timeZone = useLabZone();
  return (
    <div className="flex h-dvh flex-col">
      <header className="flex h-11 shrink-0 items-center gap-1 border-b bg-panel px-3">
        <Link
          href="/"
          aria-label="Rigdeck"
          className="mr-2 flex items-center gap-2 rounded font-semibold sm:mr-5"
        >
          <Logo />
          <span className="text-[15px] tracking-tight max-sm:hidden">Rigdeck</span>
        </Link>
        <Places isAdmin={me?.role === "admin"} />
        <ThemeSwitch />
        {me && <Account {...me} />}
      </header>
      {timeZone && <LabClockNote timeZone={timeZone} />}
      {lost && (
        <Notice level="fault" className="border-b">
          <strong className="font-semibold">The console cannot be reached, so this page is stale.</strong>{" "}
          Rigs go on recording without it. The page comes back by itself.
        </Notice>
      )}
      <main key={timeZone} className="relative flex min-h-0 grow flex-col overflow-y-auto">
        {me && timeZone ? children : <LoadingState label="Connecting…" />}
      </main>
    </div>
  );
}
