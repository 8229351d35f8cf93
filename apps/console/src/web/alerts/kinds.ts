import { Braces, HeartPulse, type LucideIcon, Mail, MessageSquare, Smartphone } from "lucide-react";
import type { Target } from "../../server/alerts/delivery/target.ts";

export const KINDS: Record<Target["kind"], { label: string; icon: LucideIcon; hint: string }> = {
  email: { label: "Email", icon: Mail, hint: "Sent through your institute's or provider's SMTP server." },
  slack: { label: "Slack", icon: MessageSquare, hint: "The address of an incoming webhook of a Slack app." },
  teams: {
    label: "Teams",
    icon: MessageSquare,
    hint: "The address of a Teams workflow that posts to a channel when a webhook request is received.",
  },
  ntfy: {
    label: "ntfy",
    icon: Smartphone,
    hint: "The topic's address, like https://ntfy.example/my-lab. For a protected topic, put user:password@ before the server's name.",
  },
  json: { label: "JSON webhook", icon: Braces, hint: "Each message is posted to this address as JSON." },
  heartbeat: {
    label: "Heartbeat",
    icon: HeartPulse,
    hint: "The console visits this address once a minute, so that an outside monitor notices when the console itself dies.",
  },
};

export const LEVEL_CHOICES = [
  { value: "warning", label: "All alerts" },
  { value: "fault", label: "Faults only" },
  { value: null, label: "No alerts" },
] as const;
