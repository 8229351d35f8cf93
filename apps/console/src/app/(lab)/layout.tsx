export { AppShell as default } from "../../web/shell/app-shell.tsx";
