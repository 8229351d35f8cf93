export { AuditPage as default } from "../../../../web/admin/audit-page.tsx";
