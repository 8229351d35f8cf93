export { TriggersPage as default } from "../../../web/triggers/triggers-page.tsx";
