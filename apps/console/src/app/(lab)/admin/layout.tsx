import type { ReactNode } from "react";
import { AdminFrame } from "../../../web/admin/admin-frame.tsx";

const SECTIONS = [
  { href: "/admin", label: "People" },
  { href: "/admin/tokens", label: "Tokens" },
  { href: "/admin/rigs", label: "Rigs" },
  { href: "/admin/folders", label: "Folders" },
  { href: "/admin/archive", label: "Archive" },
  { href: "/admin/audit", label: "Audit log" },
];

export default function AdminLayout({ children }: { children: ReactNode }) {
  return <AdminFrame sections={SECTIONS}>{children}</AdminFrame>;
}
