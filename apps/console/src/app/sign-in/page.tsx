export { SignInPage as default } from "../../web/entrance/sign-in-page.tsx";
