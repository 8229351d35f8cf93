export { SchedulePage as default } from "../../../web/schedule/schedule-page.tsx";
