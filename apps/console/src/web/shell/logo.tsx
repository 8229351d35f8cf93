export function Logo() {
  return (
    <svg viewBox="0 0 24 24" aria-hidden="true" className="size-5.5 shrink-0">
      <rect width="24" height="24" rx="6" className="fill-ink" />
      <path
        d="M4 11h4.5l2 7.5 3-12.5 2 5H20"
        strokeWidth="2"
        strokeLinecap="round"
        strokeLinejoin="round"
        className="fill-none stroke-page"
      />
    </svg>
  );
}
