export { AlertsPage as default } from "../../../web/alerts/alerts-page.tsx";
