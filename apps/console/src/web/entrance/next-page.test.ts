import { expect, test } from "vitest";
import { nextUrlFrom, signInUrlFrom } from "./next-page.ts";

const origin = "https://rigdeck.example.org";

test("signing in leads back to the page with its query and fragment", () => {
  const page = new URL("/sessions?query=mouse+12%26a&rig=rig-1#top", origin);
  expect(nextUrlFrom(new URL(signInUrlFrom(page as never), origin))).toBe(page.href);
});

test.each(["//other.example", "/\\other.example", "@other.example", ".other.example", "javascript:0", ""])(
  "%s leads to no other site",
  (next) => {
    const signInPage = new URL(`/sign-in?next=${encodeURIComponent(next)}`, origin);
    expect(new URL(nextUrlFrom(signInPage)).origin).toBe(origin);
  },
);
