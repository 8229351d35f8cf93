export { RigsPage as default } from "../../../../web/admin/rigs-page.tsx";
