export { ArchivePage as default } from "../../../../web/archive/archive-page.tsx";
