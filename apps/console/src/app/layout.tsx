import type { ReactNode } from "react";
import { Providers } from "../web/shell/providers.tsx";
import "../web/theme.css";

export default function RootLayout({ children }: { children: ReactNode }) {
  return (
    // The theme's class is set before React starts, so that a dark room never sees a white flash.
    <html lang="en" suppressHydrationWarning>
      <body>
        <Providers>{children}</Providers>
      </body>
    </html>
  );
}
