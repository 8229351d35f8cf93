export { OverviewPage as default } from "../../web/overview/overview-page.tsx";
