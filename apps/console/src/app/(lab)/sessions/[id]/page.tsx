import { SessionPage } from "../../../../web/sessions/session-page.tsx";

/** One placeholder is exported, and the server sends it for every session. */
export const generateStaticParams = () => [{ id: "_" }];

export default function Route() {
  return <SessionPage />;
}
