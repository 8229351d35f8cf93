// The routes by which a browser gets its cookie or gives it up.
import { check, codeOf, RigdeckError } from "@rigdeck/protocol";
import { z } from "zod";
import { CallerName, Email, NewPassword, Password } from "../access/fields.ts";
import { HOW_TO_GET_A_TOKEN } from "../access/gate.ts";
import { explain } from "../api/errors.ts";
import { readJson, redirect, sendJson } from "../http/json.ts";
import type { Call } from "../http/route.ts";

export const SIGN_IN_PATH = "/api/sign-in";

const WithToken = z.looseObject({ token: z.string() });
const WithPassword = z.object({ email: Email, password: Password });

/** Runs what tests a secret. It counts as a wrong guess from its start, so that guesses sent at once all count. */
async function limitGuesses<Result>(call: Call<"open">, email: string | null, test: () => Promise<Result>) {
  const { guessesFromAddress, guessesAtAccount } = call.limits;
  guessesFromAddress.take(call.address);
  if (email) guessesAtAccount.take(email);
  const result = await test();
  guessesFromAddress.giveBack(call.address);
  if (email) guessesAtAccount.giveBack(email);
  return result;
}

/** Sets the cookie whose value `obtain` gives, and notes in the audit log how that went. */
async function enter(
  call: Call<"open">,
  action: string,
  email: string | null,
  obtain: () => Promise<string>,
) {
  const { gate, audit, address, request, response } = call;
  const cookie = await limitGuesses(call, email, () =>
    obtain().catch((error: unknown) => {
      audit.note({ action, address, detail: { email }, refusal: explain(error).message });
      throw error;
    }),
  );
  audit.note({ action, address, caller: await gate.holderOf(cookie) });
  response.setHeader("set-cookie", gate.setCookie(request, cookie));
}

function enterByToken(call: Call<"open">, token: string): Promise<void> {
  return enter(call, "signIn", null, async () => {
    const cookie = call.tokens.signIn(token);
    if (cookie) return cookie;
    throw new RigdeckError("unauthorized", `This token is wrong, revoked or expired: ${HOW_TO_GET_A_TOKEN}.`);
  });
}

export async function followLink(call: Call<"open">): Promise<void> {
  const signedIn = await enterByToken(call, call.url.searchParams.get("token") ?? "").then(
    () => true,
    (error: unknown) => {
      if (codeOf(error) !== "unauthorized") throw error;
      // An old link in a browser that is still signed in is no reason to stop anyone.
      return call.gate.callerOf(call.request);
    },
  );
  redirect(call.response, signedIn ? "/" : "/sign-in?link=expired");
}

export async function signIn(call: Call<"open">): Promise<void> {
  const body = await readJson(call.request, z.looseObject({}));
  if ("token" in body) {
    await enterByToken(call, check(WithToken, body).token);
  } else {
    const { email, password } = check(WithPassword, body);
    await enter(call, "signIn", email, () => call.passwords.signIn(email, password));
  }
  sendJson(call.response, {});
}

export async function signOut({ gate, audit, address, request, response }: Call<"open">): Promise<void> {
  const caller = await gate.holderOf(gate.cookieOf(request));
  await gate.signOut(request);
  if (caller) audit.note({ action: "signOut", address, caller });
  redirect(response.setHeader("set-cookie", gate.setCookie(request, "")), "/sign-in");
}

/** Tells the welcome page what its link is for. */
export async function describeLink(call: Call<"open">): Promise<void> {
  const { token } = await readJson(call.request, WithToken);
  sendJson(call.response, await limitGuesses(call, null, () => call.people.welcomeOf(token)));
}

/** Sets a password by the first admin's link, an invitation or a reset, and signs in with it. */
export async function useLink(call: Call<"open">): Promise<void> {
  const { people, passwords } = call;
  const { token, password, ...rest } = await readJson(
    call.request,
    WithToken.extend({ password: NewPassword }),
  );
  await enter(call, "setPassword", null, async () => {
    const welcome = await people.welcomeOf(token);
    const isFirst = welcome.kind === "first-admin";
    const person = isFirst ? check(z.object({ name: CallerName, email: Email }), rest) : welcome;
    await (isFirst ? people.makeFirstAdmin(token, person, password) : passwords.set(token, password));
    return passwords.signIn(person.email, password);
  });
  sendJson(call.response, {});
}

export async function changePassword(call: Call<"viewer">): Promise<void> {
  const { gate, passwords, caller, request, response } = call;
  const body = await readJson(request, z.object({ currentPassword: Password, password: NewPassword }));
  if (!caller.email) throw new RigdeckError("bad-value", "A token has no password: sign in with an account.");
  const cookie = await limitGuesses(call, caller.email, () =>
    passwords.change(gate.cookieOf(request), body.currentPassword, body.password),
  );
  sendJson(response.setHeader("set-cookie", gate.setCookie(request, cookie)), {});
}
