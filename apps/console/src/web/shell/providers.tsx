"use client";

import { QueryClientProvider } from "@tanstack/react-query";
import { ThemeProvider } from "next-themes";
import { Tooltip } from "radix-ui";
import type { ReactNode } from "react";
import { Toaster } from "sonner";
import { queryClient } from "../api/trpc.ts";

export function Providers({ children }: { children: ReactNode }) {
  return (
    <ThemeProvider attribute="class" disableTransitionOnChange>
      <QueryClientProvider client={queryClient}>
        <Tooltip.Provider delayDuration={400}>{children}</Tooltip.Provider>
      </QueryClientProvider>
      <Toaster
        position="bottom-left"
        offset={{ left: 12, bottom: 52 }}
        mobileOffset={{ bottom: 52 }}
        toastOptions={{
          unstyled: true,
          className:
            "floating pointer-events-auto flex w-full items-start gap-2 px-3 py-2.5 font-sans text-sm data-[type=error]:border-fault/60",
          classNames: {
            icon: "mt-0.5",
            content: "min-w-0 grow wrap-anywhere",
            description: "text-muted!",
            actionButton: "link shrink-0 font-medium",
          },
        }}
      />
    </ThemeProvider>
  );
}
