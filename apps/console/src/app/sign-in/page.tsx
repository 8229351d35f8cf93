export { SignInPage as default } from "../../web/shell/sign-in-page.tsx";
