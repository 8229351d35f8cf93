export { FoldersPage as default } from "../../../../web/folders/folders-page.tsx";
