export { SessionsPage as default } from "../../../web/sessions/sessions-page.tsx";
