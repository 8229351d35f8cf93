export { WelcomePage as default } from "../../web/entrance/welcome-page.tsx";
