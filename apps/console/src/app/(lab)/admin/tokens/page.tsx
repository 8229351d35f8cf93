export { TokensPage as default } from "../../../../web/admin/tokens-page.tsx";
