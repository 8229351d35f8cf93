import { RigPage } from "../../../../web/rig/rig-page.tsx";

/** One placeholder is exported, and the server sends it for every rig. */
export const generateStaticParams = () => [{ name: "_" }];

export default function Route() {
  return <RigPage />;
}
