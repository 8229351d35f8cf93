export { SubjectsPage as default } from "../../../web/subjects/subjects-page.tsx";
