import { clsx } from "clsx";
import { ChevronDown } from "lucide-react";
import Link from "next/link";
import { usePathname, useRouter } from "next/navigation";
import { AlertCount } from "../alerts/alert-count.tsx";
import { Menu, MenuItem } from "../ui/menu.tsx";

const PLACES = [
  { href: "/", label: "Rigs", under: /^\/($|rigs\/)/ },
  { href: "/alerts", label: "Alerts", under: /^\/alerts/ },
  { href: "/sessions", label: "Sessions", under: /^\/sessions/ },
  { href: "/subjects", label: "Subjects", under: /^\/subjects/ },
  { href: "/schedule", label: "Schedule", under: /^\/schedule/ },
  { href: "/triggers", label: "Triggers", under: /^\/triggers/ },
  { href: "/presets", label: "Presets", under: /^\/presets/ },
];
const ADMIN = { href: "/admin", label: "Admin", under: /^\/admin/ };

/** A narrow screen has room for this many, and offers the rest in a menu. */
const ALWAYS_SHOWN = 3;

const LOOK =
  "whitespace-nowrap rounded-md px-2 py-1 font-medium text-muted -outline-offset-2 hover:text-ink aria-[current]:bg-raised aria-[current]:text-ink sm:px-2.5";

export function Places({ isAdmin }: { isAdmin: boolean }) {
  const path = usePathname();
  const router = useRouter();
  const places = isAdmin ? [...PLACES, ADMIN] : PLACES;
  const more = places.slice(ALWAYS_SHOWN);
  return (
    <nav aria-label="Pages" className="flex min-w-0 grow gap-0.5 overflow-x-auto">
      {places.map(({ href, label, under }, index) => (
        <Link
          key={href}
          href={href}
          aria-current={under.test(path) ? "page" : undefined}
          className={clsx(LOOK, index >= ALWAYS_SHOWN && "max-lg:hidden")}
        >
          {label}
          {href === "/alerts" && <AlertCount />}
        </Link>
      ))}
      <Menu
        trigger={
          <button
            type="button"
            aria-current={more.some(({ under }) => under.test(path)) || undefined}
            className={clsx(LOOK, "flex items-center gap-0.5 lg:hidden")}
          >
            More
            <ChevronDown />
          </button>
        }
      >
        {more.map(({ href, label }) => (
          <MenuItem key={href} onSelect={() => router.push(href)}>
            {label}
          </MenuItem>
        ))}
      </Menu>
    </nav>
  );
}
