import { SubjectPage } from "../../../../web/electrodes/subject-page.tsx";

/** One placeholder is exported, and the server sends it for every subject. */
export const generateStaticParams = () => [{ name: "_" }];

export default function Route() {
  return <SubjectPage />;
}
