import { createAccount } from "@nats-io/nkeys";
import { expect, test } from "vitest";
import { quickSigner } from "./callout.ts";

test("the quick signer gives the very signatures of nkeys", () => {
  const claims = new TextEncoder().encode("rig-1 may publish");
  for (const pair of [createAccount(), createAccount(), createAccount()]) {
    const quick = quickSigner(pair);
    expect(quick.getPublicKey()).toBe(pair.getPublicKey());
    expect([...quick.sign(claims)], String(pair.getSeed())).toEqual([...pair.sign(claims)]);
  }
});
