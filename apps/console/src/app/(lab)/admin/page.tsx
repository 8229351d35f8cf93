export { PeoplePage as default } from "../../../web/admin/people-page.tsx";
